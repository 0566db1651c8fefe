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
    control: "../search-runtime/docs/control.md",
    from_pathfinding: "../search-runtime/docs/from-pathfinding.md",
    replanning: "../search-runtime/docs/replanning.md",
    storage: "../search-runtime/docs/storage.md",
    strategies: "../search-runtime/docs/strategies.md",
    heuristics: "../search-runtime/docs/heuristics.md",
    large_spaces: "../search-runtime/docs/large-spaces.md",
    objectives: "../search-runtime/docs/objectives.md",
    watching: "../search-runtime/docs/watching.md",
    #[cfg(all(feature = "cluster", feature = "parallel"))]
    workers: "../search-runtime/docs/workers.md",
}
