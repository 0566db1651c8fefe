//! Spells out the floats that JSON has no number for.
//!
//! A text format would write an infinity as `null`, and then refuse to read it. These wrappers
//! pass everything through, at any depth, but write such a float as a string from `NAMES`.
//!
//! Under `#[serde(tag)]`, `flatten` and `untagged`, serde reads a value before it knows its
//! type. A name must then become a float at once, so a real string that equals a name is
//! refused when it is written. The names are in capitals to make that unlikely. Where the type
//! is known, any spelling is read, such as the `"inf"` of earlier releases.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::{self, Formatter};
use serde::de::{self, DeserializeSeed, Deserializer, Visitor};
use serde::ser::{self, Serialize, Serializer};

const NAMES: [&str; 3] = ["+INFINITY", "-INFINITY", "+NAN"];

/// The name of a float that is not finite.
fn name_of(value: f64) -> &'static str {
    NAMES[if value.is_nan() { 2 } else { usize::from(value < 0.0) }]
}

fn float_named(text: &str) -> Option<f64> {
    NAMES.contains(&text).then(|| text.parse().ok())?
}

fn check_text<E: ser::Error>(text: &str) -> Result<(), E> {
    match float_named(text) {
        Some(_) => Err(E::custom(format_args!(
            "a stored solution cannot hold the string {text:?}, which stands for a float"
        ))),
        None => Ok(()),
    }
}

/// Wraps a value, a serializer, a deserializer or any of their helpers.
pub(super) struct Spelled<T>(pub T);

impl<T: Serialize + ?Sized> Serialize for Spelled<&T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(Spelled(serializer))
    }
}

// In the macros below, `[text]` after a method names an argument that is written as a string.

type Name = &'static str;

macro_rules! write_plain {
    ($($method:ident($($argument:ident: $kind:ty),*) $([$text:ident])?)*) => {$(
        fn $method(self, $($argument: $kind),*) -> Result<S::Ok, S::Error> {
            $(check_text($text)?;)?
            self.0.$method($($argument),*)
        }
    )*};
}

macro_rules! write_floats {
    ($($method:ident: $kind:ty),*) => {$(
        fn $method(self, value: $kind) -> Result<S::Ok, S::Error> {
            if value.is_finite() { self.0.$method(value) } else { self.0.serialize_str(name_of(value.into())) }
        }
    )*};
}

macro_rules! write_wrapped {
    ($($method:ident($($argument:ident: $kind:ty),*) $([$text:ident])?)*) => {$(
        fn $method<T: Serialize + ?Sized>(self, $($argument: $kind,)* value: &T) -> Result<S::Ok, S::Error> {
            $(check_text($text)?;)?
            self.0.$method($($argument,)* &Spelled(value))
        }
    )*};
}

macro_rules! write_compounds {
    ($($compound:ident $method:ident($($argument:ident: $kind:ty),*) $([$text:ident])?)*) => {$(
        type $compound = Spelled<S::$compound>;

        fn $method(self, $($argument: $kind),*) -> Result<Self::$compound, S::Error> {
            $(check_text($text)?;)?
            self.0.$method($($argument),*).map(Spelled)
        }
    )*};
}

impl<S: Serializer> Serializer for Spelled<S> {
    type Ok = S::Ok;
    type Error = S::Error;

    write_floats!(serialize_f32: f32, serialize_f64: f64);
    write_plain! {
        serialize_bool(value: bool) serialize_char(value: char) serialize_str(value: &str)[value] serialize_bytes(value: &[u8])
        serialize_i8(value: i8) serialize_i16(value: i16) serialize_i32(value: i32) serialize_i64(value: i64)
        serialize_u8(value: u8) serialize_u16(value: u16) serialize_u32(value: u32) serialize_u64(value: u64)
        serialize_i128(value: i128) serialize_u128(value: u128) serialize_none() serialize_unit()
        serialize_unit_struct(name: Name) serialize_unit_variant(name: Name, index: u32, variant: Name)[variant]
    }
    write_wrapped! {
        serialize_some() serialize_newtype_struct(name: Name)
        serialize_newtype_variant(name: Name, index: u32, variant: Name)[variant]
    }
    write_compounds! {
        SerializeSeq serialize_seq(len: Option<usize>)
        SerializeTuple serialize_tuple(len: usize)
        SerializeTupleStruct serialize_tuple_struct(name: Name, len: usize)
        SerializeTupleVariant serialize_tuple_variant(name: Name, index: u32, variant: Name, len: usize)[variant]
        SerializeMap serialize_map(len: Option<usize>)
        SerializeStruct serialize_struct(name: Name, len: usize)
        SerializeStructVariant serialize_struct_variant(name: Name, index: u32, variant: Name, len: usize)[variant]
    }
}

macro_rules! compounds {
    ($($compound:ident: $($method:ident($($key:ident)?))* $(, $skip:ident)?;)*) => {$(
        impl<S: ser::$compound> ser::$compound for Spelled<S> {
            type Ok = S::Ok;
            type Error = S::Error;

            $(fn $method<T: Serialize + ?Sized>(&mut self, $($key: Name,)? value: &T) -> Result<(), S::Error> {
                $(check_text($key)?;)?
                self.0.$method($($key,)? &Spelled(value))
            })*

            $(fn $skip(&mut self, key: Name) -> Result<(), S::Error> {
                self.0.$skip(key)
            })?

            fn end(self) -> Result<S::Ok, S::Error> {
                self.0.end()
            }
        }
    )*};
}

compounds! {
    SerializeSeq: serialize_element();
    SerializeTuple: serialize_element();
    SerializeTupleStruct: serialize_field();
    SerializeTupleVariant: serialize_field();
    SerializeMap: serialize_key() serialize_value();
    SerializeStruct: serialize_field(key), skip_field;
    SerializeStructVariant: serialize_field(key), skip_field;
}

macro_rules! read {
    ($($method:ident($($argument:ident: $kind:ty),*))*) => {$(
        fn $method<V: Visitor<'de>>(self, $($argument: $kind,)* visitor: V) -> Result<V::Value, Self::Error> {
            self.0.$method($($argument,)* Visit { visitor, is_untyped: false })
        }
    )*};
}

impl<'de, D: Deserializer<'de>> Deserializer<'de> for Spelled<D> {
    type Error = D::Error;

    fn deserialize_f32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, D::Error> {
        self.deserialize_f64(visitor)
    }

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, D::Error> {
        self.0.deserialize_any(Float { visitor })
    }

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, D::Error> {
        self.0.deserialize_any(Visit { visitor, is_untyped: true })
    }

    read! {
        deserialize_bool() deserialize_char() deserialize_str() deserialize_string()
        deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64() deserialize_i128()
        deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64() deserialize_u128()
        deserialize_bytes() deserialize_byte_buf() deserialize_option() deserialize_unit() deserialize_seq()
        deserialize_map() deserialize_identifier() deserialize_ignored_any() deserialize_tuple(len: usize)
        deserialize_unit_struct(name: Name) deserialize_newtype_struct(name: Name)
        deserialize_tuple_struct(name: Name, len: usize) deserialize_struct(name: Name, fields: &'static [Name])
        deserialize_enum(name: Name, variants: &'static [Name])
    }
}

macro_rules! visit_plain {
    ($($method:ident($($value:ident: $kind:ty)?))*) => {$(
        fn $method<E: de::Error>(self, $($value: $kind)?) -> Result<V::Value, E> {
            self.visitor.$method($($value)?)
        }
    )*};
}

macro_rules! visit_wrapped {
    ($($method:ident: $access:ident),*) => {$(
        fn $method<A: de::$access<'de>>(self, access: A) -> Result<V::Value, A::Error> {
            self.visitor.$method(Spelled(access))
        }
    )*};
}

macro_rules! visit_texts {
    ($($method:ident: $kind:ty),*) => {$(
        fn $method<E: de::Error>(self, text: $kind) -> Result<V::Value, E> {
            match float_named(&text).filter(|_| self.is_untyped) {
                Some(value) => self.visitor.visit_f64(value),
                None => self.visitor.$method(text),
            }
        }
    )*};
}

/// Wraps a visitor of anything but a float.
struct Visit<V> {
    visitor: V,
    /// The visitor takes any type, so the name of a float must reach it as a float.
    is_untyped: bool,
}

impl<'de, V: Visitor<'de>> Visitor<'de> for Visit<V> {
    type Value = V::Value;

    fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.visitor.expecting(f)
    }

    visit_texts!(visit_str: &str, visit_borrowed_str: &'de str, visit_string: String);
    visit_plain! {
        visit_bool(value: bool) visit_char(value: char) visit_f32(value: f32) visit_f64(value: f64)
        visit_i8(value: i8) visit_i16(value: i16) visit_i32(value: i32) visit_i64(value: i64) visit_i128(value: i128)
        visit_u8(value: u8) visit_u16(value: u16) visit_u32(value: u32) visit_u64(value: u64) visit_u128(value: u128)
        visit_bytes(value: &[u8]) visit_borrowed_bytes(value: &'de [u8]) visit_byte_buf(value: Vec<u8>)
        visit_none() visit_unit()
    }
    visit_wrapped!(visit_some: Deserializer, visit_newtype_struct: Deserializer, visit_seq: SeqAccess, visit_map: MapAccess, visit_enum: EnumAccess);
}

/// Reads a float from a number or from its name.
struct Float<V> {
    visitor: V,
}

impl<'de, V: Visitor<'de>> Visitor<'de> for Float<V> {
    type Value = V::Value;

    fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(r#"a number, "+INFINITY", "-INFINITY" or "+NAN""#)
    }

    visit_plain!(visit_f32(value: f32) visit_f64(value: f64) visit_i64(value: i64) visit_u64(value: u64));

    fn visit_str<E: de::Error>(self, name: &str) -> Result<V::Value, E> {
        let value = name.parse().map_err(|_| E::invalid_value(de::Unexpected::Str(name), &self))?;
        self.visitor.visit_f64(value)
    }

    /// `serde_json` with `arbitrary_precision` gives a number as a map that holds its text.
    fn visit_map<A: de::MapAccess<'de>>(self, mut map: A) -> Result<V::Value, A::Error> {
        match map.next_entry::<String, String>()? {
            Some((_, text)) => self.visit_str(&text),
            None => Err(de::Error::invalid_type(de::Unexpected::Map, &self)),
        }
    }
}

impl<'de, S: DeserializeSeed<'de>> DeserializeSeed<'de> for Spelled<S> {
    type Value = S::Value;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<S::Value, D::Error> {
        self.0.deserialize(Spelled(deserializer))
    }
}

impl<'de, A: de::SeqAccess<'de>> de::SeqAccess<'de> for Spelled<A> {
    type Error = A::Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, A::Error> {
        self.0.next_element_seed(Spelled(seed))
    }
}

impl<'de, A: de::MapAccess<'de>> de::MapAccess<'de> for Spelled<A> {
    type Error = A::Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, A::Error> {
        self.0.next_key_seed(Spelled(seed))
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, A::Error> {
        self.0.next_value_seed(Spelled(seed))
    }
}

impl<'de, A: de::EnumAccess<'de>> de::EnumAccess<'de> for Spelled<A> {
    type Error = A::Error;
    type Variant = Spelled<A::Variant>;

    fn variant_seed<S: DeserializeSeed<'de>>(
        self,
        seed: S,
    ) -> Result<(S::Value, Self::Variant), A::Error> {
        self.0.variant_seed(seed).map(|(name, variant)| (name, Spelled(variant)))
    }
}

impl<'de, A: de::VariantAccess<'de>> de::VariantAccess<'de> for Spelled<A> {
    type Error = A::Error;

    fn unit_variant(self) -> Result<(), A::Error> {
        self.0.unit_variant()
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, A::Error> {
        self.0.newtype_variant_seed(Spelled(seed))
    }

    read!(tuple_variant(len: usize) struct_variant(fields: &'static [Name]));
}
