//! The sparsity pattern of a matrix as SVG: as it is stored, and in block triangular form.
//!
//! A large matrix is drawn on a coarser grid, so the picture has a bounded size.

use linspace::Matrix;
use linspace::plumbing::BlockForm;

use crate::names::xml_text;

/// The most cells along a side of the grid.
const CELLS: usize = 400;
/// In pixels: the longer side of a panel, the least of its shorter one, and the room around it.
const SIDE: f64 = 400.0;
const THINNEST: f64 = 8.0;
const MARGIN: f64 = 24.0;
const TOP: f64 = 76.0;

const INK: &str = "#0072b2";
const BLOCK: &str = "#e69f00";

/// Draws the sparsity pattern of `a` and the diagonal blocks of its `form`, as SVG.
pub fn plot_pattern(name: &str, a: &Matrix, form: Option<&BlockForm>) -> String {
    let grid = Grid::new(a.rows(), a.columns());
    let entries = |i| a.numerators().pattern(i);
    let stored = (0..a.rows()).flat_map(|i| entries(i).map(move |j| (i, j)));
    let caption = format!("{} × {}, {} nonzeros", a.rows(), a.columns(), a.nonzeros());
    let mut panels = vec![(caption, grid.dots(stored))];
    if let Some(form) = form {
        let rows = form.rows().iter().enumerate();
        let permuted = rows.flat_map(|(k, &i)| {
            entries(i as usize).map(move |j| (k, form.positions()[j] as usize))
        });
        let caption = format!(
            "diagonal blocks: {}, the largest of order {}",
            form.block_count(),
            form.largest_block()
        );
        panels.push((caption, grid.dots(permuted) + &grid.outlines(form)));
    }

    let (height, width) = grid.pixels();
    let (right, bottom) = (panels.len() as f64 * (SIDE + MARGIN) + MARGIN, TOP + height + MARGIN);
    let (name, (rows, columns)) = (xml_text(name), grid.cells);
    let panel = |(k, (caption, shapes)): (usize, &(String, String))| {
        let left = MARGIN + k as f64 * (SIDE + MARGIN);
        let place = format!(r#"x="{left}" y="{TOP}" width="{width}" height="{height}""#);
        format!(
            r#"<text x="{left}" y="{}">{caption}</text>
<rect {place} fill="none" stroke="gray"/>
<svg {place} viewBox="0 0 {columns} {rows}" preserveAspectRatio="none" overflow="visible">
{shapes}</svg>
"#,
            TOP - 10.0
        )
    };
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{right}" height="{bottom}" viewBox="0 0 {right} {bottom}" font-family="sans-serif" font-size="14">
<title>{name}</title>
<rect width="100%" height="100%" fill="white"/>
<text x="{MARGIN}" y="36" font-size="19">{name}</text>
{}</svg>
"#,
        String::from_iter(panels.iter().enumerate().map(panel))
    )
}

/// The rows and columns of a matrix, and of the cells that stand for them. None is zero.
struct Grid {
    shape: (usize, usize),
    cells: (usize, usize),
}

impl Grid {
    fn new(rows: usize, columns: usize) -> Self {
        let shape = (rows.max(1), columns.max(1));
        let (height, width) = Self { shape, cells: shape }.pixels();
        let cells = |size: usize, pixels: f64| size.min((pixels / SIDE * CELLS as f64) as usize);
        Self { shape, cells: (cells(shape.0, height), cells(shape.1, width)) }
    }

    /// The height and the width.
    fn pixels(&self) -> (f64, f64) {
        let longer = self.shape.0.max(self.shape.1) as f64;
        let pixels = |size: usize| (SIDE * size as f64 / longer).round().max(THINNEST);
        (pixels(self.shape.0), pixels(self.shape.1))
    }

    /// The cell of a position.
    fn cell(&self, (row, column): (usize, usize)) -> (usize, usize) {
        let scale = |index: usize, cells: usize, size: usize| {
            (index as u64 * cells as u64 / size as u64) as usize
        };
        (scale(row, self.cells.0, self.shape.0), scale(column, self.cells.1, self.shape.1))
    }

    /// The cells that hold any of the `positions`, with one rectangle for each run of them.
    fn dots(&self, positions: impl Iterator<Item = (usize, usize)>) -> String {
        let mut filled = vec![vec![false; self.cells.1]; self.cells.0];
        positions.map(|position| self.cell(position)).for_each(|(y, x)| filled[y][x] = true);
        let mut path = String::new();
        for (y, row) in filled.iter().enumerate() {
            let mut x = 0;
            for run in row.chunk_by(bool::eq) {
                if run[0] {
                    path += &format!("M{x} {y}h{0}v1h-{0}z", run.len());
                }
                x += run.len();
            }
        }
        format!(
            "<path class=\"entries\" fill=\"{INK}\" shape-rendering=\"crispEdges\" d=\"{path}\"/>\n"
        )
    }

    /// A square around each diagonal block that reaches from one cell to another.
    fn outlines(&self, form: &BlockForm) -> String {
        let corners = form.blocks().map(|block| self.cell((block.start, block.end)));
        let square =
            |(start, end): (usize, usize)| format!("M{start} {start}H{end}V{end}H{start}z");
        let path = String::from_iter(corners.filter(|(start, end)| start < end).map(square));
        let width = 1.5 * self.cells.0 as f64 / SIDE;
        format!(
            "<path class=\"blocks\" fill=\"{BLOCK}\" fill-opacity=\"0.15\" stroke=\"{BLOCK}\" \
             stroke-width=\"{width}\" d=\"{path}\"/>\n"
        )
    }
}
