//! The expansion, as text and under random input.

use crate::expand;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use quote::quote;

/// After reading a change, `SNAPSHOTS=overwrite` records it.
fn assert_snapshot(name: &str, input: proc_macro2::TokenStream) {
    let path = format!("{}/src/tests/snapshots/{name}.txt", env!("CARGO_MANIFEST_DIR"));
    let expansion = prettyplease::unparse(&syn::parse2(expand(input)).unwrap());
    assert!(!expansion.contains("unsafe") && !expansion.contains("compile_error"));
    if std::env::var_os("SNAPSHOTS").is_some_and(|mode| mode == "overwrite") {
        std::fs::write(&path, &expansion).unwrap();
    }
    assert_eq!(expansion, std::fs::read_to_string(path).unwrap().replace('\r', ""));
}

#[test]
fn a_hashed_state() {
    assert_snapshot(
        "hashed",
        quote! {
            #[search(successors = Self::next, goal = |jugs| jugs.1 == 4)]
            struct Jugs(u8, u8);
        },
    );
}

#[test]
fn bounded_fields() {
    assert_snapshot(
        "bounded",
        quote! {
            #[search(context = &Map, action = Turn, actions = Self::turns, apply = Self::turn)]
            pub struct Robot {
                #[search(range = 0..64)] cell: u8,
                #[search(range = -1..=1)] heading: i8,
                #[search(ignore)] note: f32,
            }
        },
    );
}

#[test]
fn one_cached_summary() {
    assert_snapshot(
        "cached",
        quote! {
            #[search(context = &Map, action = Road, cost = u32, successors = Self::drive)]
            #[search(summary(fuel: u32, cached, step = |fuel, step, _| fuel + step.action.fuel, prefer = less))]
            #[search(prune = |node, map| node.summary().fuel > map.tank)]
            struct Trip { town: u32 }
        },
    );
}

#[test]
fn mixed_modes_on_a_generic_tree() {
    assert_snapshot(
        "mixed",
        quote! {
            #[search(tree, successors = Self::next)]
            #[search(summary(last: Option<T>, recomputed, step = keep), summary(sum: u64, checkpoint = 8, step = add))]
            struct Walk<T>(T);
        },
    );
}

const WORDS: &str = "context action cost error successors actions apply step_cost predecessors goal \
    heuristic epsilon tree key index index_len summary prune accept crate cached recomputed checkpoint \
    until_expanded heuristic_to pack_as to from \
    init step prefer heap_bytes ignore range less by any Self self r#type r#tree _ é u32 impl dyn fn async \
    = = = = , , , , : :: | || & - .. ..= < > # ! ? ; 'a '_ 0 8 -1 1e-9 \"text\" 'c' \
    999999999999999999999999999999999999999999 |a|a |a,b|a Self::f &T fuel:u32 cached, step=f, successors=f,";

fn tokens() -> impl Strategy<Value = String> {
    let word =
        prop::sample::select(WORDS.split_whitespace().collect::<Vec<_>>()).prop_map(str::to_owned);
    word.prop_recursive(4, 40, 8, |inner| {
        let list = prop::collection::vec(inner, 0..8).prop_map(|words| words.join(" "));
        let forms = [
            "@",
            "@",
            "(@)",
            "[@]",
            "{@}",
            "summary(@),",
            "summary(fuel: u32, @),",
            "range = @",
            "pack_as(@),",
            "pack_as(u8, @),",
            "prefer = by(@)",
        ];
        (list, prop::sample::select(forms.to_vec()))
            .prop_map(|(list, form)| form.replace('@', &list))
    })
}

proptest! {
    #![proptest_config(Config { cases: 5000, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_attribute_gives_well_formed_code_and_no_panic(on_type in tokens(), on_field in prop::option::of(tokens()), shape in 0..4_usize) {
        let field = on_field.map_or_else(String::new, |tokens| format!("#[search({tokens})]"));
        let item = ["struct S { @ x: u8 }", "struct r#S<'a, T: Eq, const N: usize = 1>(@ &'a T);", "enum S { A(@ u8), B }", "union S { @ x: u8 }"];
        let input = format!("#[search({on_type})] {}", item[shape].replace('@', &field));
        let output = expand(input.parse().unwrap());
        prop_assert!(syn::parse2::<syn::File>(output).is_ok(), "{}", input);
    }
}
