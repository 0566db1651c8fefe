//! Rounds of messages among all workers, on a timely dataflow.
//!
//! Parcels are bytes, so the user's types need not be `'static`.

use super::Cluster;
use super::connect::connect;
use super::socket::Alarm;
use alloc::borrow::ToOwned;
use alloc::boxed::Box;
use alloc::format;
use alloc::rc::Rc;
use alloc::string::String;
use alloc::string::ToString;
use alloc::sync::Arc;
use alloc::vec::Vec;
use bincode::Options;
use core::any::Any;
use core::cell::RefCell;
use serde::{Serialize, de::DeserializeOwned};
use serde_bytes::ByteBuf;
use std::time::{Duration, Instant};
use timely::communication::allocator::ProcessBuilder;
use timely::communication::allocator::zero_copy::initialize::initialize_networking_from_sockets;
use timely::communication::{Allocator, AllocatorBuilder, Hooks};
use timely::container::CapacityContainerBuilder;
use timely::dataflow::channels::pact::Exchange;
use timely::dataflow::operators::generic::operator::Operator;
use timely::dataflow::operators::{Input, Probe};
use timely::dataflow::{InputHandle, ProbeHandle};
use timely::worker::Worker;

/// How often a waiting worker looks at the alarm.
const PARK: Duration = Duration::from_millis(20);

/// Most waits at a barrier are shorter than a thread takes to sleep and wake.
const SPIN: Duration = Duration::from_micros(50);

/// Round, sender, receiver and contents.
type Parcel = (u64, u16, u16, ByteBuf);

/// Variable-length integers: most fields of a node are small.
pub(super) fn encoding() -> impl Options + Copy {
    bincode::DefaultOptions::new().allow_trailing_bytes()
}

pub(super) fn garbled(error: bincode::Error) -> String {
    format!("a message could not be encoded or decoded: {error}")
}

/// One worker's connection to all the others.
pub(super) struct Mesh {
    input: InputHandle<u64, CapacityContainerBuilder<Vec<Parcel>>>,
    probe: ProbeHandle<u64>,
    arrived: Rc<RefCell<Vec<Parcel>>>,
    worker: Worker,
    alarm: Arc<Alarm>,
}

impl Mesh {
    fn new(builder: AllocatorBuilder, alarm: Arc<Alarm>) -> Self {
        let allocator = match builder {
            AllocatorBuilder::Thread(_) => Allocator::Thread(Default::default()),
            AllocatorBuilder::Process(builder) => Allocator::Process(builder.build()),
            AllocatorBuilder::Tcp(builder) => Allocator::Tcp(builder.build()),
        };
        // Without a clock, a worker never parks.
        let clock = Some(Instant::now());
        let mut worker =
            Worker::new(timely::WorkerConfig::default().idle_spin(SPIN), allocator, clock);
        let (mut input, probe, arrived) =
            (InputHandle::new(), ProbeHandle::new(), Rc::<RefCell<Vec<Parcel>>>::default());
        let inbox = Rc::clone(&arrived);
        worker.dataflow(|scope| {
            let route = Exchange::new(|parcel: &Parcel| parcel.2.into());
            let parcels = scope.input_from(&mut input);
            let kept = parcels.unary::<CapacityContainerBuilder<Vec<()>>, _, _, _>(
                route,
                "inbox",
                |_, _| {
                    move |input, _| input.for_each(|_, parcels| inbox.borrow_mut().append(parcels))
                },
            );
            kept.probe_with(&probe);
        });
        Self { input, probe, arrived, worker, alarm }
    }

    pub fn index(&self) -> usize {
        self.worker.index()
    }

    pub fn barriers(&self) -> u64 {
        *self.input.time()
    }

    pub fn send(&mut self, to: usize, bytes: Vec<u8>) {
        self.input.send((self.barriers(), self.index() as u16, to as u16, ByteBuf::from(bytes)));
    }

    /// Closes the round, and gives what was sent here in it, by sender.
    pub fn barrier(&mut self) -> Result<Vec<(u16, Vec<u8>)>, String> {
        let round = self.barriers();
        self.input.advance_to(round + 1);
        self.worker.step();
        while self.probe.less_equal(&round) {
            self.alarm.check()?;
            self.worker.step_or_park(Some(PARK));
        }
        // A quicker worker's parcels for the next round may be here already.
        let mut arrived = self.arrived.borrow_mut();
        let due = arrived.extract_if(.., |parcel| parcel.0 == round);
        let mut parcels: Vec<_> = due.map(|(_, from, _, bytes)| (from, bytes.into_vec())).collect();
        parcels.sort_by_key(|parcel| parcel.0);
        Ok(parcels)
    }

    /// Every worker's value, by worker.
    pub fn gather<T: Serialize + DeserializeOwned>(&mut self, value: &T) -> Result<Vec<T>, String> {
        let bytes = encoding().serialize(value).map_err(garbled)?;
        for to in 0..self.worker.peers() {
            self.send(to, bytes.clone());
        }
        self.barrier()?
            .iter()
            .map(|parcel| encoding().deserialize(&parcel.1).map_err(garbled))
            .collect()
    }

    /// Lets the others finish their last round.
    fn close(self) {
        let Self { input, mut worker, alarm, .. } = self;
        drop(input);
        while alarm.check().is_ok() && worker.step() && worker.step_or_park(Some(PARK)) {}
    }
}

/// Keeps the other workers from waiting for one that has panicked.
struct PanicGuard<'a>(&'a Alarm);

impl Drop for PanicGuard<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.raise("a worker panicked".to_owned());
        }
    }
}

/// Connects to the cluster, and runs `work` on a thread for each share.
pub(super) fn run_workers<S: Send, A: Send>(
    cluster: &Cluster,
    fingerprint: u64,
    shares: &mut [S],
    work: impl Fn(&mut S, &mut Mesh) -> Result<A, String> + Sync,
) -> Result<Vec<A>, String> {
    let is_networked = cluster.processes() > 1;
    let sockets = if is_networked { connect(cluster, fingerprint)? } else { Vec::new() };
    let alarm = Alarm::new(sockets, cluster.timeout).map_err(|error| error.to_string())?;
    let (builders, _network_threads): (Vec<AllocatorBuilder>, Box<dyn Any + Send>) = if is_networked
    {
        let hooks = Hooks::default();
        let local = ProcessBuilder::new_typed_vector(cluster.threads, hooks.refill.clone(), None);
        let (builders, threads) = initialize_networking_from_sockets(
            local,
            alarm.streams(),
            cluster.process,
            cluster.threads,
            hooks,
        )
        .map_err(|error| error.to_string())?;
        (builders.into_iter().map(AllocatorBuilder::Tcp).collect(), Box::new(threads))
    } else {
        timely::CommunicationConfig::Process(cluster.threads).try_build()?
    };
    let run = |builder: AllocatorBuilder, share: &mut S| {
        let mut mesh = Mesh::new(builder, Arc::clone(&alarm));
        let guard = PanicGuard(&alarm);
        let answer = work(share, &mut mesh).inspect_err(|cause| alarm.raise(cause.clone()));
        drop(guard);
        mesh.close();
        answer
    };
    std::thread::scope(|scope| {
        let spawn = |(builder, share)| scope.spawn(|| run(builder, share));
        let threads: Vec<_> = builders.into_iter().zip(shares).map(spawn).collect();
        let joined: Vec<_> = threads.into_iter().map(|thread| thread.join()).collect();
        let answers = joined
            .into_iter()
            .map(|answer| answer.unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        answers.collect::<Vec<_>>().into_iter().collect()
    })
}
