//! The breadth-first loop: it builds one layer after another, or finds them in the folder.

use super::children::Children;
use super::folder::Folder;
use super::footer::Footer;
use super::record::{Form, Record};
use super::sample::{self, Sample};
use super::sorted_run::{Reader, RunStore, SortedRun};
use super::steps::for_each_step;
use super::{Halt, Settings};
use crate::engine::{Counts, Gauges, Run};
use crate::problem::solution::Successor;
use crate::problem::{Fault, FolderError, Invalid, Limit, Stop};
use crate::requires::Packable;
use crate::store::table::mix;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::ops::ControlFlow::{Break, Continue};

/// What each layer takes in the list of layers as that grows, and in the list of counts.
const LAYER_OVERHEAD: usize = 2 * size_of::<Layer>() + size_of::<u64>();
/// A state may have so many children that an interrupt cannot wait for the last.
const CHILDREN_BETWEEN_POLLS: u64 = 1 << 16;

pub(super) struct Layer {
    pub len: u64,
    /// `None` once a search that only counts has no more use for it.
    pub run: Option<Arc<SortedRun>>,
}

/// The layer under way. It holds all that is needed to go on after a pause.
struct Next {
    /// The layer before, at the first state that is not dealt with yet.
    parents: Option<Reader>,
    sample: Sample,
    /// The layer's file, if an earlier search left one. It is then tested, and no child is kept.
    saved: Option<Reader>,
    children: Children,
}

pub(super) struct Sweep<P: Packable> {
    pub run: Run<P, ()>,
    pub settings: Settings,
    pub store: RunStore,
    /// The whole layers. When the search is over, the last one is empty.
    pub layers: Vec<Layer>,
    /// Whether the old layers in memory are needed for a path or for their states.
    pub keeps_layers: bool,
    pub one_way_step: Option<(P, Successor<P>)>,
    /// A hash of the lengths of all whole layers, and of the sampled steps between them. It is
    /// part of the next layer's digest, so a saved layer fits only the layers that it was built on.
    history: u64,
    /// Whether every whole layer comes from a file of version 1, which records no history.
    is_all_version_one: bool,
    /// The runs that hold the states which a new layer must leave out.
    earlier: Vec<Arc<SortedRun>>,
    next: Option<Next>,
    /// The counts at the last whole layer, to go back to if the next is given up.
    counts_before: Counts,
    /// Where each child is packed.
    child: Record,
}

impl<P: Packable> Sweep<P> {
    pub fn new(run: Run<P, ()>, settings: Settings) -> Self {
        Self {
            run,
            settings,
            store: RunStore::new(Form::of::<P>()),
            layers: Vec::new(),
            keeps_layers: false,
            one_way_step: None,
            history: 0,
            is_all_version_one: true,
            earlier: Vec::new(),
            next: None,
            counts_before: Counts::default(),
            child: Record::default(),
        }
    }

    /// Forgets all progress, and unlocks the folder.
    pub fn rewind(&mut self) {
        self.run.rewind();
        (self.next, self.one_way_step) = (None, None);
        (self.history, self.is_all_version_one) = (0, true);
        self.counts_before = Counts::default();
        (self.layers, self.earlier) = (Vec::new(), Vec::new());
        self.store = RunStore::new(Form::of::<P>());
    }

    /// Gives up the layer under way.
    pub fn abandon_layer(&mut self) {
        (self.next, self.run.counts) = (None, self.counts_before);
    }

    pub fn gauges(&self) -> Gauges {
        self.gauges_with(self.next.as_ref())
    }

    fn gauges_with(&self, next: Option<&Next>) -> Gauges {
        let runs = next.map_or(self.store.bytes(0), |next| next.children.bytes(&self.store));
        Gauges { bytes: runs + self.layers.len() * LAYER_OVERHEAD, ..Gauges::default() }
    }

    /// Checks the interrupt and the limits, and draws the progress line.
    fn poll(&mut self, next: Option<&Next>) -> Result<(), Fault> {
        let gauges = self.gauges_with(next);
        self.run.poll(false, || (gauges, None))
    }

    /// Like `poll`, during work that expands nothing, and so may go on at the limit on expansions.
    fn poll_between_expansions(&mut self, next: Option<&Next>) -> Result<(), Fault> {
        match self.run.poller.listens().then(|| self.poll(next)) {
            None | Some(Err(Fault::Limit(Limit::Expanded))) => Ok(()),
            Some(outcome) => outcome,
        }
    }

    /// Shows the states of a whole layer to `wanted`, and stops at the first that it accepts.
    pub fn scan(
        &mut self,
        reader: &mut Reader,
        mut wanted: impl FnMut(&Record) -> Result<bool, Stop<P::Error>>,
    ) -> Result<Option<Record>, Stop<P::Error>> {
        for passed in (0..=u8::MAX).cycle() {
            let Some(record) = reader.head() else { break };
            if passed % 32 == 0 {
                self.poll_between_expansions(None)?;
            }
            if wanted(record)? {
                return Ok(Some(record.clone()));
            }
            reader.advance()?;
        }
        Ok(None)
    }

    /// Opens a layer that has been reached.
    pub fn open(&mut self, depth: usize) -> Result<Reader, Halt> {
        let Some(run) = &self.layers[depth].run else { unreachable!("the layers are kept") };
        self.store.open(run)
    }

    /// Builds the layers up to `depth`, and tells whether that one has any state.
    pub fn reach(
        &mut self,
        depth: usize,
        context: &P::Context<'_>,
    ) -> Result<bool, Stop<P::Error>> {
        while self.layers.len() <= depth && self.layers.last().is_none_or(|layer| layer.len > 0) {
            if self.run.options.max_depth.is_some_and(|max| self.layers.len() > max) {
                return Err(Stop::CutOff);
            }
            let mut next = match self.next.take() {
                Some(next) => next,
                None => self.begin_layer()?,
            };
            let built = match next.saved.is_some() {
                true => self.test_saved(&mut next, context),
                false => self.build(&mut next, context).map(Some),
            };
            match built {
                Ok(Some(layer)) => self.add(layer, &next),
                Ok(None) => {}
                Err(stop) => {
                    self.next = Some(next);
                    return Err(stop);
                }
            }
        }
        Ok(self.layers.get(depth).is_some_and(|layer| layer.len > 0))
    }

    fn begin_layer(&mut self) -> Result<Next, Halt> {
        // A hook may have panicked part way through this layer.
        self.abandon_layer();
        let depth = self.layers.len();
        if depth == 0 {
            self.run.starts().try_for_each(P::validate_state).map_err(Fault::Invalid)?;
            self.open_folder()?;
        }
        let limit = self.run.poller.limits.memory.unwrap_or(usize::MAX);
        self.store.divide(limit.saturating_sub((depth + 1) * LAYER_OVERHEAD))?;
        let mut next = Next {
            saved: self.store.find_saved(depth)?.map(|run| self.store.open(&run)).transpose()?,
            parents: depth.checked_sub(1).map(|before| self.open(before)).transpose()?,
            sample: Sample::new(
                self.layers.last().map_or(0, |layer| layer.len),
                self.run.counts.added,
            ),
            children: Children::new(depth),
        };
        if depth == 0 && next.saved.is_none() {
            for start in self.run.starts() {
                next.children.push(&Record::of(start), self.store.form, &mut self.store)?;
                while next.children.merge_level(&mut self.store)? {}
            }
        }
        Ok(next)
    }

    /// Locks the folder, if there is one. Its files are marked with a fingerprint of all
    /// that is known of the problem before any step is taken.
    fn open_folder(&mut self) -> Result<(), Halt> {
        let (Some(path), None) = (&self.settings.folder, &self.store.folder) else { return Ok(()) };
        let mut starts: Vec<u64> =
            self.run.starts().map(|start| Record::of(start).checksum()).collect();
        starts.sort_unstable();
        starts.dedup();
        let Settings { is_undirected, problem_id, .. } = self.settings;
        let width = P::__WIDTH.map_or(u64::MAX, |width| width as u64);
        let settings = [width, P::__HAS_IGNORED.into(), is_undirected.into(), problem_id];
        let fingerprint = settings.into_iter().chain(starts).fold(0, mix);
        self.store.folder = Some(Arc::new(Folder::open(path, fingerprint)?));
        Ok(())
    }

    /// Expands the last layer, and sorts its children into the next.
    fn build(
        &mut self,
        next: &mut Next,
        context: &P::Context<'_>,
    ) -> Result<Arc<SortedRun>, Stop<P::Error>> {
        while next.parents.is_some() {
            while next.children.merge_level(&mut self.store)? {
                self.poll_between_expansions(Some(next))?;
            }
            self.expand(next, context)?;
        }
        loop {
            self.poll_between_expansions(Some(next))?;
            let digest = mix(self.history, next.sample.digest);
            if let Some(layer) =
                next.children.merge_all(&mut self.earlier, digest, &mut self.store)?
            {
                return Ok(layer);
            }
        }
    }

    /// Expands parents until the buffer of children has become a run, or no parent is left.
    ///
    /// A parent is passed only when all its children are in. After a pause in between
    /// it is expanded again, and the repeated children are dropped like any duplicates.
    fn expand(&mut self, next: &mut Next, context: &P::Context<'_>) -> Result<(), Stop<P::Error>> {
        let (mut spare, runs) = (None, next.children.runs());
        while next.children.runs() == runs {
            next.parents.take_if(|parents| parents.head().is_none());
            if next.parents.is_some() && self.run.counts.expanded >= self.run.poller.poll_at {
                self.poll(Some(next))?;
            }
            let Some(parents) = &mut next.parents else { break };
            let Some(parent) = parents.head() else { break };
            let state = parent.unpack(spare.take());
            let made = self.push_children(&state, &mut next.children, context)?;
            let digest = if next.sample.is_due() { self.examine(parent, context)? } else { 0 };
            next.sample.pass(digest);
            self.run.counts.expanded += 1;
            // A child counts as a duplicate until the merge shows that it is new.
            self.run.counts.duplicates += made;
            spare = Some(state);
            parents.advance()?;
        }
        Ok(())
    }

    /// Packs the children of one state into `children`, and tells how many there are.
    #[inline]
    fn push_children(
        &mut self,
        state: &P,
        children: &mut Children,
        context: &P::Context<'_>,
    ) -> Result<u64, Stop<P::Error>> {
        let Self { run, store, child, .. } = self;
        let limit = run.poller.limits.generated;
        let allowed = limit.map_or(u64::MAX, |limit| limit.saturating_sub(run.counts.generated()));
        let (mut made, mut halt) = (0, None);
        for_each_step::<P>(state, context, |step| {
            made += 1;
            child.pack(&step.state);
            halt = Some(match children.push(child, const { Form::of::<P>() }, store) {
                Err(halt) => halt,
                Ok(()) if made > allowed => Limit::Generated.into(),
                Ok(()) if made % CHILDREN_BETWEEN_POLLS != 0 => return Continue(()),
                Ok(()) => match run.poller.check_clock() {
                    Ok(()) => return Continue(()),
                    Err(fault) => fault.into(),
                },
            });
            Break(())
        })?;
        halt.map_or(Ok(made), |halt| Err(halt.into()))
    }

    /// Tests the promise of `undirected` on a sampled state, and gives its part of the digest.
    #[inline(never)]
    fn examine(
        &mut self,
        parent: &Record,
        context: &P::Context<'_>,
    ) -> Result<u64, Stop<P::Error>> {
        if self.settings.is_undirected
            && let Some(step) = sample::one_way_step(parent, context)?
        {
            self.one_way_step = Some((parent.unpack(None), step));
            return Err(Stop::Invalid(Invalid::OneWayStep { depth: self.layers.len() - 1 }));
        }
        if self.store.folder.is_some() { sample::digest_of::<P>(parent, context) } else { Ok(0) }
    }

    /// Tests a saved layer's checksums, and that the sampled steps into it are still the same.
    /// `None` says that the layer must be built again.
    fn test_saved(
        &mut self,
        next: &mut Next,
        context: &P::Context<'_>,
    ) -> Result<Option<Arc<SortedRun>>, Stop<P::Error>> {
        let Next { parents, sample, saved: Some(saved), .. } = next else {
            unreachable!("the layer has a file")
        };
        while saved.head().is_some() {
            self.poll_between_expansions(None)?;
            saved.skip_window()?;
        }
        if let Some(parents) = parents {
            self.scan(parents, |parent| {
                let digest =
                    if sample.is_due() { sample::digest_of::<P>(parent, context)? } else { 0 };
                sample.pass(digest);
                Ok(false)
            })?;
        }
        let (depth, Footer { digest, is_version_one, .. }) = (self.layers.len(), saved.footer);
        if digest != if is_version_one { sample.digest } else { mix(self.history, sample.digest) } {
            return Err(Stop::Folder(FolderError::OtherProblem));
        }
        match &self.store.folder {
            // An earlier layer has been built anew, and this file cannot show that it fits that one.
            Some(folder) if is_version_one && !self.is_all_version_one => {
                Ok(folder.remove_layer(depth).map(|()| None)?)
            }
            _ => Ok(Some(self.store.adopt(depth, saved)?)),
        }
    }

    fn add(&mut self, run: Arc<SortedRun>, next: &Next) {
        let (counts, was_saved) = (&mut self.run.counts, next.saved.is_some());
        if was_saved {
            // The layer before leaves the frontier without being expanded.
            counts.left_unexpanded += counts.frontier() as i64;
        }
        if was_saved || self.layers.is_empty() {
            counts.starts += run.len;
        } else {
            counts.duplicates -= run.len;
        }
        counts.added += run.len;
        counts.iterations = 1;
        counts.note_peak();
        self.counts_before = *counts;
        self.history = mix(mix(self.history, next.sample.digest), run.len);
        self.is_all_version_one &=
            next.saved.as_ref().is_some_and(|saved| saved.footer.is_version_one);
        if self.settings.is_undirected {
            self.earlier.drain(..self.earlier.len().saturating_sub(1));
        }
        self.earlier.push(run.clone());
        if let Some(before) =
            self.layers.last_mut().filter(|_| !self.keeps_layers && self.store.folder.is_none())
        {
            before.run = None;
        }
        self.layers.push(Layer { len: run.len, run: Some(run) });
    }
}
