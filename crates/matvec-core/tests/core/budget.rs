//! Memory budgets as text and as bytes.

use matvec_core::engine::{Context, Task};
use matvec_core::{Budget, Error, Options};
use proptest::prelude::*;
use test_support::strategies::config;
use test_support::threads::on_each;

#[test]
fn sizes_parse() {
    let sizes =
        [("0", 0), ("17B", 17), ("3k", 3 << 10), (" 64 MiB ", 64 << 20), ("1.5GB", 3 << 29)];
    for (text, bytes) in sizes {
        assert_eq!(text.parse::<Budget>().unwrap(), Budget::Bytes(bytes), "{text}");
    }
    assert_eq!("Linear".parse::<Budget>().unwrap(), Budget::Linear);
    assert_eq!("default".parse::<Budget>().unwrap(), Budget::Default);
}

#[test]
fn other_text_is_quoted_in_an_error() {
    for text in ["", "M", "-1M", "nan", "inf", "12X", "1MM", "1,5G", "６４M"] {
        let message = text.parse::<Budget>().unwrap_err().to_string();
        assert!(message.contains(&format!("{text:?}")), "{message}");
    }
}

#[test]
fn limits_follow_the_promise() {
    let linear = (2 << 20) + 1024 * 1000 * 3;
    assert_eq!(Budget::Linear.bytes(1000, 64, 3), linear);
    assert_eq!(Budget::Linear.bytes(1000, 128, 3), 2 * linear);
    assert_eq!(Budget::Default.bytes(1000, 64, 3), 256 << 20);
    assert_eq!(Budget::Default.bytes(1 << 20, 1, 1), (2 << 20) + (1 << 30));
    assert_eq!(Budget::Linear.bytes(usize::MAX, u64::MAX, 4096), usize::MAX);
}

#[test]
fn a_child_widens_its_parent_and_refusals_count_that() {
    let parent = Context::new(&Options::new().threads(1).memory(Budget::Auto)).unwrap();
    let allowance = parent.allowance(1, 1);
    let _held = parent.hold(100 << 20);
    let child = parent.child(parent.room(allowance));
    let own = child.allowance(1, 1);
    let spare = child.spare(own);
    assert_eq!(spare, parent.spare(allowance));
    child.widen(spare);
    assert_eq!((child.spare(own), parent.spare(allowance)), (0, 0));
    let Err(Error::OverBudget { allowed, needed }) = child.reserve(child.room(own) + 1, own) else {
        panic!("there is no more room")
    };
    assert_eq!((allowed, needed), ((256 << 20) + spare, (256 << 20) + spare + 1));
}

#[test]
fn processes_agree_on_what_is_spare() {
    let spares = on_each(3, |cluster| {
        let options = Options::new().threads(1).memory(Budget::Auto).cluster(cluster);
        let task = Task { name: "spare", operators: &[], numbers: &[] };
        task.run(&options, |context| Ok(context.spare(0))).unwrap()
    });
    assert_eq!(spares, [spares[0]; 3]);
    let alone = Context::new(&Options::new().memory(Budget::Auto)).unwrap().spare(0);
    assert!(spares[0] <= alone - alone / 4, "{spares:?} of {alone}");
}

proptest! {
    #![proptest_config(config(256))]

    #[test]
    fn a_suggested_size_parses_to_enough(count in 0..5000usize, shift in 0..19) {
        let bytes = count << shift;
        let suggested = Budget::rounded_up(bytes);
        prop_assert_eq!(suggested.to_string().parse::<Budget>().unwrap(), suggested);
        prop_assert!(suggested.bytes(0, 0, 1) >= bytes);
    }
}

#[test]
fn far_more_threads_than_cores_are_not_started() {
    let cores = std::thread::available_parallelism().unwrap().get();
    let started = |wanted| {
        let options = matvec_core::Options::new().threads(wanted);
        matvec_core::engine::Context::new(&options).unwrap().threads()
    };
    assert_eq!((started(3), started(4096)), (3, cores.max(16)));
}
