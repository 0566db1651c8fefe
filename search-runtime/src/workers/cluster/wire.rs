//! How values cross to another process. Between threads they move as they are.

use crate::problem::arithmetic::Total;
use crate::problem::{Link, Problem, is_compact};
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::any::type_name;
use core::marker::PhantomData;
use serde::Serialize;
use serde::de::DeserializeOwned;

/// A value that can cross to another worker.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be sent to another worker",
    label = "a cluster sends states, actions, costs and summaries",
    note = "add `#[derive(serde::Serialize, serde::Deserialize)]`, and hold nothing that is borrowed or not `Send`"
)]
pub trait Travels: Serialize + DeserializeOwned + Send {}

#[diagnostic::do_not_recommend]
impl<T: Serialize + DeserializeOwned + Send> Travels for T {}

/// A problem whose nodes can cross to another worker, given a `Codec` for the state.
pub trait Portable:
    Problem<Action: Travels, Cost: Travels, Summary: Travels, Error: Send> + Send
{
}

impl<P: Problem<Action: Travels, Cost: Travels, Summary: Travels, Error: Send> + Send> Portable
    for P
{
}

/// A state that can cross to another worker. The compiler infers `Means`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be sent to another worker",
    label = "a cluster sends states, actions, costs and summaries",
    note = "add `#[derive(serde::Serialize, serde::Deserialize)]`, or `#[search(compact)]` if the type has no parameters, and hold nothing that is borrowed or not `Send`"
)]
pub trait StateTravels<Means>: Problem + Send {
    const CODEC: Codec<Self>;
}

pub struct BySerde;
pub struct ByBytes;

#[diagnostic::do_not_recommend]
impl<P: Problem + Travels> StateTravels<BySerde> for P {
    const CODEC: Codec<P> =
        if is_compact::<P>() { Codec::PACKED } else { Codec { encode, decode } };
}

#[diagnostic::do_not_recommend]
impl<P: Problem + Send + Compact<true>> StateTravels<ByBytes> for P {
    const CODEC: Codec<P> = Codec::PACKED;
}

/// The derive implements this for a compact state. `LACKS_SERDE` keeps a state that also has serde
/// from matching both impls of `StateTravels`, which would leave `Means` ambiguous.
pub trait Compact<const LACKS_SERDE: bool> {}

/// Tells at compile time whether a type travels by serde.
pub struct SerdeProbe<T>(PhantomData<T>);

impl<T: Travels> SerdeProbe<T> {
    /// This inherent constant takes precedence over that of `NoSerde`, where `T` has serde.
    pub const LACKS_SERDE: bool = false;
}

/// The fallback answer of `SerdeProbe`, for a type without serde.
pub trait NoSerde {
    /// True, since this constant is reached only for a type without serde.
    const LACKS_SERDE: bool = true;
}

impl<T> NoSerde for SerdeProbe<T> {}

/// Writes and reads a state.
pub struct Codec<P> {
    pub(super) encode: fn(&P, &mut Vec<u8>) -> Result<(), String>,
    pub(super) decode: fn(&[u8]) -> Result<P, String>,
}

impl<P> Clone for Codec<P> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<P> Copy for Codec<P> {}

impl<P: Problem> Codec<P> {
    const PACKED: Self = Self {
        encode: |state, bytes| {
            let mut own = Vec::new();
            P::__pack(state, &mut own);
            bytes.extend(own);
            Ok(())
        },
        decode: |bytes| Ok(P::__unpack(bytes, None)),
    };
}

#[cold]
fn unfit<T>() -> String {
    format!(
        "`{}` does not read back as it was written; the format between processes names no field, \
         so remove `skip_serializing_if`, `flatten`, `tag` and `untagged` from it and the types in it",
        type_name::<T>()
    )
}

pub(super) fn encode<T: Serialize>(value: &T, bytes: &mut Vec<u8>) -> Result<(), String> {
    postcard::to_io(value, bytes).map(drop).map_err(|_| unfit::<T>())
}

/// The value must take all the bytes, so that a field left out cannot pass unnoticed.
pub(super) fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, String> {
    match postcard::take_from_bytes(bytes) {
        Ok((value, [])) => Ok(value),
        _ => Err(unfit::<T>()),
    }
}

/// A node on some worker.
pub(super) type Address = (u16, Link);

/// A node on its way to another worker.
#[derive(Clone)]
pub(super) struct Migrant<P: Problem> {
    pub state: P,
    pub action: Option<P::Action>,
    pub total: Total<P::Cost>,
    pub depth: u32,
    pub parent: Address,
    pub summary: P::Summary,
}

impl<P: Portable> Codec<P> {
    /// Encodes nodes. A header before each gives the offsets at which its state, action, cost and
    /// summary end, so that each can be decoded and checked by itself.
    pub(super) fn write(self, nodes: &[Migrant<P>], bytes: &mut Vec<u8>) -> Result<(), String> {
        let mut parts = Vec::new();
        for node in nodes {
            parts.clear();
            let state = (self.encode)(&node.state, &mut parts).map(|()| parts.len())?;
            let action = encode(&node.action, &mut parts).map(|()| parts.len())?;
            let total = encode(&node.total, &mut parts).map(|()| parts.len())?;
            encode(&node.summary, &mut parts)?;
            encode(&(node.depth, node.parent, [state, action, total, parts.len()]), bytes)?;
            bytes.extend_from_slice(&parts);
        }
        Ok(())
    }

    pub(super) fn read(self, mut bytes: &[u8]) -> Result<Vec<Migrant<P>>, String> {
        let (mut nodes, garbled) = (Vec::new(), || String::from("a message is garbled"));
        while !bytes.is_empty() {
            let ((depth, parent, [state, action, total, end]), rest): ((_, _, [usize; 4]), _) =
                postcard::take_from_bytes(bytes).map_err(|_| garbled())?;
            let part = |from: usize, to: usize| rest.get(from..to).ok_or_else(garbled);
            nodes.push(Migrant {
                state: (self.decode)(part(0, state)?)?,
                action: decode(part(state, action)?)?,
                total: decode(part(action, total)?)?,
                summary: decode(part(total, end)?)?,
                depth,
                parent,
            });
            bytes = &rest[end..];
        }
        Ok(nodes)
    }
}
