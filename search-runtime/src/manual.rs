//! The pages that follow the [`tutorial`](crate::tutorial). The crate's
//! [front page](crate#the-manual) says what each covers.

// A page must work both as a file in the repository and here. So it writes its links and pictures
// as references, and defines them at its end by relative paths. Markdown takes the first
// definition of a reference, so those in `docs/rustdoc` are put before the page and replace them.
// `.ci/manual` checks both kinds.
macro_rules! pages {
    ($($(#[$condition:meta])* $name:ident: $file:literal $(+ $example:literal)*,)*) => {$(
        $(#[$condition])*
        #[doc = include_str!("../docs/rustdoc/links.txt")]
        #[doc = include_str!("../docs/rustdoc/pictures.txt")]
        #[doc = include_str!(concat!("../docs/", $file))]
        $(
            #[doc = concat!("## The example `", $example, "`\n```")]
            #[doc = concat!(include_str!(concat!("../examples/", $example, ".rs")), "```")]
        )*
        pub mod $name {}
    )*};
}

pages! {
    benchmarks: "benchmarks.md",
    control: "control.md",
    from_pathfinding: "from-pathfinding.md",
    heuristics: "heuristics.md",
    large_spaces: "large-spaces.md",
    objectives: "objectives.md" + "electric_car" + "arbitrage",
    programs: "programs.md",
    replanning: "replanning.md" + "chase",
    storage: "storage.md",
    strategies: "strategies.md" + "river" + "maze" + "batched_heuristic",
    watching: "watching.md",
    #[cfg(any(not(doctest), all(feature = "cluster", feature = "parallel")))]
    workers: "workers.md",
}
