//! Rounds of messages among all workers, on a timely dataflow.
//!
//! Between processes a message is bytes, so the user's types need not be `'static`.
//! Between threads it moves by a mailbox, and timely only tells when the round is over.

use super::alarm::Alarm;
use super::config::Cluster;
use super::connect::connect;
use super::message::{Message, Status};
use super::socket::{LARGEST_PARCEL, streams};
use super::wire::{Codec, Migrant, Portable, decode, encode};
use crate::problem::Problem;
use alloc::borrow::ToOwned;
use alloc::boxed::Box;
use alloc::format;
use alloc::rc::Rc;
use alloc::string::String;
use alloc::string::ToString;
use alloc::sync::Arc;
use alloc::vec;
use alloc::vec::Vec;
use core::any::Any;
use core::cell::RefCell;
use serde_bytes::ByteBuf;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Mutex, PoisonError};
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

/// What a thread has been sent by the others of its process, in even and in odd rounds.
/// No sender can be two rounds ahead.
type Mailbox<P> = [Mutex<Vec<(u16, Message<P>)>>; 2];

/// One worker's connection to all the others.
pub(super) struct Mesh<'a, P: Problem> {
    mailboxes: &'a [Mailbox<P>],
    codec: Codec<P>,
    /// The bytes sent to other processes.
    pub sent: u64,
    input: InputHandle<u64, CapacityContainerBuilder<Vec<Parcel>>>,
    probe: ProbeHandle<u64>,
    arrived: Rc<RefCell<Vec<Parcel>>>,
    worker: Worker,
    alarm: Arc<Alarm>,
}

impl<'a, P: Portable> Mesh<'a, P> {
    fn new(
        builder: AllocatorBuilder,
        alarm: Arc<Alarm>,
        mailboxes: &'a [Mailbox<P>],
        codec: Codec<P>,
    ) -> Self {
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
        Self { mailboxes, codec, sent: 0, input, probe, arrived, worker, alarm }
    }

    pub fn index(&self) -> usize {
        self.worker.index()
    }

    pub fn barriers(&self) -> u64 {
        *self.input.time()
    }

    /// Whether a worker is a thread of this process.
    pub fn is_near(&self, worker: usize) -> bool {
        worker / self.mailboxes.len() == self.index() / self.mailboxes.len()
    }

    fn mail(&self, worker: usize, round: u64) -> std::sync::MutexGuard<'a, Vec<(u16, Message<P>)>> {
        let mailbox = &self.mailboxes[worker % self.mailboxes.len()][round as usize % 2];
        mailbox.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn send(&mut self, to: usize, message: Message<P>) -> Result<(), String> {
        let (round, from) = (self.barriers(), self.index() as u16);
        if self.is_near(to) {
            self.mail(to, round).push((from, message));
            return Ok(());
        }
        let mut bytes = vec![u8::from(matches!(message, Message::Nodes(_)))];
        match message {
            Message::Status(status) => encode(&status, &mut bytes)?,
            Message::Nodes(nodes) => self.codec.write(&nodes, &mut bytes)?,
        }
        if bytes.len() > LARGEST_PARCEL {
            return Err(
                "the nodes of one round take over 1 GiB; make states and summaries smaller"
                    .to_owned(),
            );
        }
        self.sent += bytes.len() as u64;
        self.input.send((round, from, to as u16, ByteBuf::from(bytes)));
        Ok(())
    }

    pub fn broadcast(&mut self, message: &Message<P>) -> Result<(), String> {
        (0..self.worker.peers()).try_for_each(|to| self.send(to, message.clone()))
    }

    /// Closes the round, and gives what was sent here in it, by sender.
    pub fn barrier(&mut self) -> Result<impl Iterator<Item = Message<P>> + use<P>, String> {
        let round = self.barriers();
        self.input.advance_to(round + 1);
        self.worker.step();
        self.alarm.pulse(self.index());
        while self.probe.less_equal(&round) {
            self.alarm.check()?;
            self.alarm.pulse(self.index());
            self.worker.step_or_park(Some(PARK));
        }
        let mut messages = core::mem::take(&mut *self.mail(self.index(), round));
        // A quicker worker's parcels for the next round may be here already.
        for (_, from, _, bytes) in
            self.arrived.borrow_mut().extract_if(.., |parcel| parcel.0 == round)
        {
            messages.push((
                from,
                match bytes.split_first() {
                    Some((1, nodes)) => Message::Nodes(self.codec.read(nodes)?),
                    other => Message::Status(decode(other.map_or(&[], |parts| parts.1))?),
                },
            ));
        }
        messages.sort_by_key(|message| message.0);
        Ok(messages.into_iter().map(|message| message.1))
    }

    /// Every worker's status, by worker.
    pub fn gather(&mut self, own: Status<P::Cost>) -> Result<Vec<Status<P::Cost>>, String> {
        self.broadcast(&Message::Status(own))?;
        let status =
            |message| if let Message::Status(status) = message { Some(status) } else { None };
        Ok(self.barrier()?.filter_map(status).collect())
    }

    /// Closes a round in which nodes were sent.
    pub fn deliveries(&mut self) -> Result<impl Iterator<Item = Vec<Migrant<P>>> + use<P>, String> {
        let nodes = |message| if let Message::Nodes(nodes) = message { Some(nodes) } else { None };
        Ok(self.barrier()?.filter_map(nodes))
    }

    /// Lets the others finish their last round.
    fn close(self) {
        let Self { input, mut worker, alarm, .. } = self;
        drop(input);
        while alarm.check().is_ok() && worker.step() && worker.step_or_park(Some(PARK)) {
            alarm.pulse(worker.index());
        }
    }
}

/// Connects to the cluster, and runs `work` on a thread for each share.
pub(super) fn run_workers<P: Portable, S: Send, A: Send>(
    cluster: &Cluster,
    (fingerprint, codec): (u64, Codec<P>),
    shares: &mut [S],
    work: impl Fn(&mut S, &mut Mesh<'_, P>) -> Result<A, String> + Sync,
) -> Result<Vec<A>, String> {
    let is_networked = cluster.processes() > 1;
    let links = if is_networked { connect(cluster, fingerprint)? } else { Vec::new() };
    let alarm = Arc::new(Alarm::new(links, cluster.threads, cluster.timeout));
    let (builders, network_threads): (Vec<AllocatorBuilder>, Box<dyn Any + Send>) = if is_networked
    {
        let hooks = Hooks::default();
        let local = ProcessBuilder::new_typed_vector(cluster.threads, hooks.refill.clone(), None);
        let (builders, threads) = initialize_networking_from_sockets(
            local,
            streams(&alarm),
            cluster.process,
            cluster.threads,
            hooks,
        )
        .map_err(|error| error.to_string())?;
        (builders.into_iter().map(AllocatorBuilder::Tcp).collect(), Box::new(threads))
    } else {
        timely::CommunicationConfig::Process(cluster.threads).try_build()?
    };
    let mailboxes: Vec<Mailbox<P>> = (0..cluster.threads).map(|_| Mailbox::default()).collect();
    let blame = |cause: &str| alarm.raise(format!("process {} stopped: {cause}", cluster.process));
    // Timely must not be dropped by a panic: its threads would panic in turn, and abort.
    let run = |builder: AllocatorBuilder, share: &mut S| {
        let mut mesh = Mesh::new(builder, Arc::clone(&alarm), &mailboxes, codec);
        let answer = catch_unwind(AssertUnwindSafe(|| work(share, &mut mesh)));
        match &answer {
            Ok(Ok(_)) => {}
            Ok(Err(cause)) => blame(cause),
            Err(_) => blame("a hook panicked"),
        }
        mesh.close();
        answer
    };
    let answers: std::thread::Result<Vec<_>> = std::thread::scope(|scope| {
        for (peer, link) in alarm.links.iter().enumerate() {
            let alarm = &alarm;
            link.as_ref().map(|link| scope.spawn(move || alarm.watch(peer, &link.control)));
        }
        let spawn = |(builder, share)| scope.spawn(|| run(builder, share));
        let threads: Vec<_> = builders.into_iter().zip(shares).map(spawn).collect();
        let joined: Vec<_> = threads.into_iter().map(|thread| thread.join()).collect();
        drop(network_threads);
        alarm.finish();
        joined.into_iter().map(|answer| answer?).collect()
    });
    answers.unwrap_or_else(|panic| resume_unwind(panic)).into_iter().collect()
}
