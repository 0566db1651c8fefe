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
fn floats_that_json_lacks_read_back_and_falling_costs_do_not() {
    use search_runtime::{Search, Solution};

    #[derive(Clone, Debug, PartialEq, Eq, Hash, Search, serde::Serialize, serde::Deserialize)]
    #[search(successors = |n| [Count(n.0 + 1)], goal = |n| n.0 == 2)]
    #[search(summary(slack: f64, cached, init = |_| f64::INFINITY, step = |slack, _| slack))]
    #[search(summary(lows: Vec<Option<f32>>, cached, step = |_, _| vec![Some(f32::NEG_INFINITY), None, Some(0.5)]))]
    struct Count(u32);

    let solution = Count(0).search().astar().solve().unwrap();
    let stored = serde_json::to_string(&solution).unwrap();
    assert_eq!(serde_json::from_str::<Solution<Count>>(&stored).unwrap(), solution);
    let falling = stored.replace(r#""costs":[0,1,2]"#, r#""costs":[0,3,2]"#);
    assert!(serde_json::from_str::<Solution<Count>>(&falling).is_err());
}
