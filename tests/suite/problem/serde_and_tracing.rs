//! The features `serde` and `tracing`.

#[cfg(feature = "serde")]
#[test]
fn solutions_and_statistics_keep_their_stored_form() {
    use search_runtime::{Search, Solution, Stats};

    #[derive(Clone, Debug, PartialEq, Eq, Hash, Search, serde::Serialize, serde::Deserialize)]
    #[search(action = char, successors = |n| [('"', Count(n.0 + 1))], goal = |n| n.0 == 2)]
    #[search(summary(sum: u32, recomputed, step = |sum, step| sum + step.to.0))]
    struct Count(u32);

    // Users have stored these. They must open in every later release.
    let stored = r#"{"states":[0,1,2],"actions":["\"","\""],"costs":[0,1,2],"summary":{"sum":3},"lower_bound":2}"#;
    let stored_stats = r#"{"expanded":2,"generated":2,"added":3,"duplicates":0,"pruned":0,"cut_off":0,"replaced":0,"reopened":0,"cheaper_to_closed":0,"frontier":1,"peak_frontier":1,"stored":3,"node_bytes":0,"bytes":0,"iterations":1,"elapsed":{"secs":0,"nanos":0}}"#;

    let mut solver = Count(0).search().astar();
    let (solution, stats) = (solver.solve().unwrap(), crate::support::counts(solver.stats()));
    assert_eq!(serde_json::to_string(&solution).unwrap(), stored);
    assert_eq!(serde_json::from_str::<Solution<Count>>(stored).unwrap(), solution);
    assert_eq!(serde_json::to_string(&stats).unwrap(), stored_stats);
    assert_eq!(serde_json::from_str::<Stats>(stored_stats).unwrap(), stats);
    assert!(serde_json::from_str::<Solution<Count>>(&stored.replacen("[0,1,2]", "[]", 1)).is_err());
}

#[cfg(feature = "tracing")]
#[test]
fn events_reach_a_tracing_subscriber() {
    use std::sync::Mutex;

    static LOG: Mutex<Vec<u8>> = Mutex::new(Vec::new());
    struct Log;
    impl std::io::Write for Log {
        fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
            LOG.lock().unwrap().write(bytes)
        }
        fn flush(&mut self) -> std::io::Result<()> {
            Ok(())
        }
    }

    let subscriber = tracing_subscriber::fmt()
        .with_max_level(tracing::Level::TRACE)
        .without_time()
        .with_writer(|| Log)
        .finish();
    let world = crate::strategies::misleading();
    let mut solver =
        crate::support::Place(0).search(&world).astar().observe(search_runtime::Tracing);
    tracing::subscriber::with_default(subscriber, || solver.solve().unwrap());
    let log = String::from_utf8(LOG.lock().unwrap().clone()).unwrap();
    assert_eq!(
        log.matches(r#"TRACE search: event="expanded""#).count() as u64,
        solver.stats().expanded
    );
    assert!(
        log.contains(r#"DEBUG search: event="goal" number=6 state=Place(4) depth=3 cost=7"#),
        "{log}"
    );
}

#[cfg(feature = "serde")]
#[test]
fn floats_that_json_lacks_read_back() {
    use search_runtime::{Search, Solution};

    #[derive(Clone, Debug, PartialEq, Eq, Hash, Search, serde::Serialize, serde::Deserialize)]
    #[search(successors = |n| [Count(n.0 + 1)], goal = |n| n.0 == 2)]
    #[search(summary(slack: f64, cached, init = |_| f64::INFINITY, step = |slack, _| slack))]
    #[search(summary(lows: Vec<Option<f32>>, cached, step = |_, _| vec![Some(f32::NEG_INFINITY), None, Some(0.5)]))]
    struct Count(u32);

    let solution = Count(0).search().astar().solve().unwrap();
    let stored = serde_json::to_string(&solution).unwrap();
    assert_eq!(serde_json::from_str::<Solution<Count>>(&stored).unwrap(), solution);
    let released = r#"{"states":[0,1,2],"actions":[null,null],"costs":[0,1,2],"summary":{"slack":"inf","lows":["-inf",null,0.5]},"lower_bound":2}"#;
    assert_eq!(serde_json::from_str::<Solution<Count>>(released).unwrap(), solution);
}

#[cfg(feature = "serde")]
#[test]
fn what_serde_buffers_reads_back_equal_or_is_not_written() {
    use search_runtime::{Search, Solution};
    use serde::{Deserialize, Serialize};
    use std::collections::BTreeMap;

    #[derive(Clone, Debug, Default, Serialize, Deserialize)]
    #[serde(tag = "kind")]
    enum Tagged {
        #[default]
        Nothing,
        Both {
            wide: f64,
            narrow: Option<f32>,
            text: String,
        },
    }

    #[derive(Clone, Debug, Serialize, Deserialize)]
    #[serde(untagged)]
    enum Untagged {
        Text(String),
        Number(f64),
    }

    #[derive(Clone, Debug, Default, Serialize, Deserialize)]
    struct Mixed {
        tagged: Tagged,
        untagged: Vec<Untagged>,
        #[serde(flatten)]
        rest: BTreeMap<String, f64>,
    }

    #[derive(Clone, Debug, PartialEq, Eq, Hash, Search, Serialize, Deserialize)]
    #[search(context = &Mixed, successors = |n, _| [Count(n.0 + 1)], goal = |n, _| n.0 == 1)]
    #[search(summary(mixed: Mixed, cached, step = |_, _, mixed| Mixed::clone(mixed)))]
    struct Count(u32);

    let solve = |number: f64, text: &str| {
        let mixed = Mixed {
            tagged: Tagged::Both { wide: number, narrow: Some(number as f32), text: text.into() },
            untagged: vec![Untagged::Number(number), Untagged::Text(text.into())],
            rest: BTreeMap::from([(text.into(), number)]),
        };
        Count(0).search(&mixed).astar().solve().unwrap()
    };
    for number in [f64::INFINITY, f64::NEG_INFINITY, f64::NAN, 0.5] {
        for text in ["inf", "-inf", "NaN", "Infinity", "1"] {
            let solution = solve(number, text);
            let stored = serde_json::to_string(&solution).unwrap();
            let borrowed: Solution<Count> = serde_json::from_str(&stored).unwrap();
            let owned: Solution<Count> =
                serde_json::from_value(serde_json::to_value(&solution).unwrap()).unwrap();
            // NaN equals nothing, so the printed forms are compared.
            let shown = |solution: &Solution<Count>| format!("{:?}", solution.summary().mixed);
            assert_eq!([shown(&borrowed), shown(&owned)], [shown(&solution), shown(&solution)]);
        }
    }
    for text in ["+INFINITY", "-INFINITY", "+NAN"] {
        let error = serde_json::to_string(&solve(0.5, text)).unwrap_err().to_string();
        assert!(error.contains("stands for a float"), "{error}");
    }
}

#[cfg(feature = "serde")]
#[test]
fn stored_costs_may_fall_but_are_finite_and_begin_at_zero() {
    use search_runtime::{Search, Solution};

    #[derive(Clone, Debug, PartialEq, Eq, Hash, Search, serde::Serialize, serde::Deserialize)]
    #[search(cost = f64, successors = |n| [(Count(n.0 + 1), 1.0)])]
    struct Count(u32);

    let stored = |costs: &str, bound: &str| {
        format!(
            r#"{{"states":[0,1,2],"actions":[null,null],"costs":[{costs}],"summary":null,"lower_bound":{bound}}}"#
        )
    };
    let falling = stored("0.0,3.0,-2.0", "-2.0");
    let solution: Solution<Count> = serde_json::from_str(&falling).unwrap();
    assert_eq!((solution.cost(), solution.lower_bound()), (-2.0, Some(-2.0)));
    assert_eq!(serde_json::to_string(&solution).unwrap(), falling);
    assert!(serde_json::from_str::<Solution<Count>>(&stored("-1,0,1", "1")).is_err());
    for name in [r#""inf""#, r#""-inf""#, r#""NaN""#] {
        for text in [stored(&format!("0,{name},1"), "1"), stored("0,0,1", name)] {
            assert!(serde_json::from_str::<Solution<Count>>(&text).is_err(), "{text}");
        }
    }
}
