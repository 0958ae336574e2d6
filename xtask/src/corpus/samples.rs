//! What must become of each file in the folder `formats`, beyond the tag in the manifest.
//!
//! The faults are model-labelled, from reading each file. The optima agree with HiGHS, without
//! integrality, but for three: `comment` states its own, and `duplicate_coefficient` and
//! `stacked_data` follow from summing the repeated entries, which HiGHS drops.
//!
//! A matrix that is not listed must be read, with the entries that `reader` finds.

use Outcome::{Refused, Solved};

#[derive(Clone, Copy)]
pub(super) enum Outcome {
    /// On this line, with these words in the message.
    Refused(u64, &'static str),
    /// With this first line of `lp --relax --exact`.
    Solved(&'static str),
}

pub(super) fn outcome(file: &str) -> Option<Outcome> {
    let (stem, _) = file.rsplit_once('.')?;
    Some(match stem {
        "mm_fmm/eye3_complex" => Refused(1, "complex"),
        "mm_fmm/array_hermitian" => Refused(1, "complex"),
        "mm_fmm/array_hermitian_general" => Refused(1, "complex"),
        "mm_fmm/coordinate_hermitian_row" => Refused(1, "complex"),
        "mm_fmm/coordinate_hermitian_row_general" => Refused(1, "complex"),
        "mm_fmm/invalid_bad_banner" => Refused(1, "banner is damaged"),
        "mm_fmm/invalid_bad_banner_2" => Refused(1, "banner is damaged"),
        "mm_fmm/invalid_bad_field" => Refused(1, "unknown field"),
        "mm_fmm/invalid_bad_format" => Refused(1, "unknown format"),
        "mm_fmm/invalid_bad_object" => Refused(1, "unknown object"),
        "mm_fmm/invalid_bad_symmetry" => Refused(1, "unknown symmetry"),
        "mm_fmm/invalid_bad_value" => Refused(3, "not a number"),
        "mm_fmm/invalid_bad_value_2" => Refused(5, "not a number"),
        "mm_fmm/invalid_bad_value_3" => Refused(4, "not a number"),
        "mm_fmm/invalid_bad_value_4" => Refused(4, "not a row index"),
        "mm_fmm/invalid_dimensions_out_of_range_1" => Refused(3, "not a size"),
        "mm_fmm/invalid_dimensions_out_of_range_2" => Refused(3, "not a size"),
        "mm_fmm/invalid_dimensions_out_of_range_3" => Refused(3, "not a size"),
        "mm_fmm/invalid_indices_out_of_range_1" => Refused(5, "is beyond"),
        "mm_fmm/invalid_indices_out_of_range_2" => Refused(6, "is beyond"),
        "mm_fmm/invalid_indices_out_of_range_3" => Refused(5, "row index 0"),
        "mm_fmm/invalid_indices_out_of_range_4" => Refused(6, "column index 0"),
        "mm_fmm/invalid_indices_out_of_range_5" => Refused(5, "not a row index"),
        "mm_fmm/invalid_indices_out_of_range_6" => Refused(6, "not a column index"),
        "mm_fmm/invalid_matrix_coord_too_long" => Refused(7, "more entries"),
        "mm_fmm/invalid_symmetry_vector" => Refused(1, "no symmetry"),
        "mm_fmm/invalid_truncated_header_1" => Refused(2, "before its size line"),
        "mm_fmm/invalid_truncated_header_2" => Refused(1, "banner is damaged"),
        "mm_fmm/invalid_truncated_line_1" => Refused(5, "found `5 2`"),
        "mm_fmm/invalid_truncated_line_2" => Refused(5, "found `5`"),
        "mm_fmm/invalid_truncated_lines" => Refused(4, "2 of the 12"),
        "mm_fmm/invalid_vector_array_too_long" => Refused(7, "more entries"),
        "mm_fmm/invalid_vector_coord_too_long" => Refused(6, "more entries"),
        "mm_fmm/invalid_vector_index_out_of_range_1" => Refused(4, "row index 0"),
        "mm_fmm/invalid_vector_index_out_of_range_2" => Refused(4, "is beyond"),
        "mm_fmm/invalid_vector_negative_length" => Refused(2, "not a size"),
        "mm_fmm/overflow_dim_gt_int64" => Refused(2, "over the limit"),
        "mm_fmm/overflow_index_gt_int64" => Refused(6, "is beyond"),
        "mps_highs/blending" => Solved("optimal -3200"),
        "mps_highs/chip" => Solved("optimal -900"),
        "mps_highs/comment" => Solved("optimal -4"),
        "mps_highs/dD2e" => Solved("optimal -3000"),
        "mps_highs/sctest" => Solved("optimal 23/4"),
        "mps_highs/silly-names" => Solved("optimal -1"),
        "mps_highs/small_mip" => Solved("optimal 123/38"),
        "mps_highs/smalllp" => Solved("optimal 54"),
        "mps_highs/test" => Solved("optimal -19/4"),
        "mps_highs/garbage" => Refused(2, "before any section"),
        "mps_highs/nan0" => Refused(8, "`nan`"),
        "mps_highs/nan1" => Refused(9, "`nan`"),
        "mps_highs/nan2" => Refused(12, "`nan`"),
        "mps_highs/qjh" => Refused(13, "quadratic"),
        "mps_highs/semi-continuous" => Refused(22, "semi-continuous"),
        "mps_highs/warnings" => Refused(12, "`R11` is not among the ROWS"),
        "mps_moi/duplicate_coefficient" => Solved("optimal 1/2"),
        "mps_moi/free_integer" => Solved("optimal 1"),
        "mps_moi/stacked_data" => Solved("optimal 23/2"),
        "mps_moi/bad_objective_sense" => Refused(2, "no objective sense"),
        "mps_moi/bounds_invalid_type" => Refused(7, "found `LO bounds x`"),
        "mps_moi/bounds_missing_column" => Refused(7, "no type of bound"),
        "mps_moi/columns_malformed" => Refused(5, "found `x c d 1`"),
        "mps_moi/ranges_malformed" => Refused(11, "not among the ROWS"),
        "mps_moi/rhs_malformed" => Refused(9, "found `foo`"),
        "mps_moi/rows_bad_sense" => Refused(3, "no type of row"),
        "mps_moi/rows_duplicate" => Refused(4, "declared twice"),
        "mps_moi/rows_missing" => Refused(5, "`d` is not among the ROWS"),
        "mps_qpsreader/rim_bnd" => Solved("optimal 1"),
        "mps_qpsreader/rim_obj" => Solved("optimal -11/5"),
        "mps_qpsreader/rim_rhs" => Solved("optimal -11/5"),
        "mps_qpsreader/rim_rng" => Solved("optimal -11/5"),
        "mps_tulip/lpex_freevars" => Solved("optimal 0"),
        _ => return None,
    })
}
