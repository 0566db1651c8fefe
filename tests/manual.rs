//! Compiles and runs every Rust sample in the manual. The attributes and the
//! tutorial are part of the API reference, and are tested there.

macro_rules! pages {
    ($($(#[$condition:meta])* $name:ident: $path:literal,)*) => {$(
        #[cfg(doctest)]
        $(#[$condition])*
        #[doc = include_str!($path)]
        mod $name {}
    )*};
}

pages! {
    readme: "../README.md",
    package_readme: "../search-runtime/README.md",
    architecture: "../docs/architecture.md",
    control: "../docs/control.md",
    from_pathfinding: "../docs/from-pathfinding.md",
    replanning: "../docs/replanning.md",
    storage: "../docs/storage.md",
    strategies: "../docs/strategies.md",
    heuristics: "../docs/heuristics.md",
    large_spaces: "../docs/large-spaces.md",
    objectives: "../docs/objectives.md",
    watching: "../docs/watching.md",
    #[cfg(all(feature = "cluster", feature = "parallel"))]
    workers: "../docs/workers.md",
}
