use search_runtime::Search;

#[derive(Clone, PartialEq, Eq, Hash, Search)]
#[search(context = &[String], successors = |_, names| names.iter().map(|name| Device(name)))]
struct Device<'a>(&'a str);

fn main() {}
