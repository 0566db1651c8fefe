use search_runtime::Search;

#[derive(Clone, PartialEq, Eq, Hash, Search)]
#[search(action = u32, actions = |_| [1])]
#[search(apply_mut = |at, by| std::mem::replace(&mut at.0, *by), undo = Self::undo)]
struct Spot(u32);

impl Spot {
    fn undo(&mut self, _: &u32, _: bool) {}
}

fn main() {}
