//! Turns a file's bytes into text, a block at a time, so that only the text is ever held whole.

use flate2::bufread::GzDecoder;
use std::borrow::Cow;
use std::io::{self, BufRead, BufReader, Read};

const GZIP_MAGIC: [u8; 2] = [0x1F, 0x8B];
const BLOCK: usize = 1 << 16;

/// The text of a file that may be gzipped. It fails at `limit` bytes, packed or unpacked.
/// `size` is the file's size, if that is known, and otherwise zero.
pub(super) fn read_text(reader: impl Read, size: u64, limit: u64) -> io::Result<String> {
    let (mut reader, mut first) = (reader.take(limit), Vec::new());
    reader.by_ref().take(2).read_to_end(&mut first)?;
    let whole = first.as_slice().chain(reader.by_ref());
    let text = if size >= limit {
        Err(too_large())
    } else if first == GZIP_MAGIC {
        decode(Gzip(Some(GzDecoder::new(BufReader::new(whole)))), 0, limit)
    } else {
        decode(whole, size as usize, limit)
    };
    if reader.limit() == 0 { Err(too_large()) } else { text }
}

fn too_large() -> io::Error {
    io::Error::other("the file holds 2 GiB or more")
}

/// Unpacks gzip members, one after another. Tapes and block devices pad them with zeros.
struct Gzip<R>(Option<GzDecoder<R>>);

impl<R: BufRead> Read for Gzip<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let damaged =
            |error| io::Error::other(format!("the gzip data cannot be unpacked: {error}"));
        while let Some(mut member) = self.0.take() {
            let len = member.read(buffer).map_err(damaged)?;
            if len != 0 || buffer.is_empty() {
                self.0 = Some(member);
                return Ok(len);
            }
            let mut rest = member.into_inner();
            self.0 = skip_zeros(&mut rest)?.then(|| GzDecoder::new(rest));
        }
        Ok(0)
    }
}

/// Tells whether anything follows the zeros.
fn skip_zeros(reader: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let bytes = reader.fill_buf()?;
        match bytes.iter().take_while(|&&byte| byte == 0).count() {
            0 => return Ok(!bytes.is_empty()),
            zeros => reader.consume(zeros),
        }
    }
}

#[derive(Clone, Copy)]
enum Encoding {
    Utf8,
    /// With the function that puts a unit's bytes together.
    Utf16(fn([u8; 2]) -> u16),
}

impl Encoding {
    /// Every format begins with ASCII, so UTF-16 shows even without a byte order mark.
    fn of(first_block: &[u8]) -> Self {
        match first_block {
            [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => Self::Utf16(u16::from_le_bytes),
            [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => Self::Utf16(u16::from_be_bytes),
            _ => Self::Utf8,
        }
    }

    /// How many of a full block's last bytes may belong to a character that the next one ends.
    fn unfinished(self, block: &[u8]) -> usize {
        match (self, block) {
            (Self::Utf16(unit), &[.., a, b]) if (0xD800..0xDC00).contains(&unit([a, b])) => 2,
            (Self::Utf16(_), _) => 0,
            (Self::Utf8, _) => {
                block.iter().rev().take(3).position(|&byte| byte >= 0xC0).map_or(0, |back| back + 1)
            }
        }
    }

    fn decode(self, bytes: &[u8]) -> Cow<'_, str> {
        let Self::Utf16(unit) = self else { return String::from_utf8_lossy(bytes) };
        let (pairs, odd) = bytes.as_chunks();
        let units = pairs.iter().map(|&pair| unit(pair)).chain(odd.iter().map(|_| 0xFFFD));
        char::decode_utf16(units)
            .map(|letter| letter.unwrap_or(char::REPLACEMENT_CHARACTER))
            .collect()
    }
}

/// Decodes UTF-8 or UTF-16, and ends every line with `\n`. About `size` bytes are expected.
pub(super) fn decode(mut reader: impl Read, size: usize, limit: u64) -> io::Result<String> {
    let (mut text, mut block, mut encoding) = (String::new(), Vec::new(), None);
    let (mut bytes_read, mut follows_return) = (0, false);
    loop {
        let len = reader.by_ref().take(BLOCK as u64).read_to_end(&mut block)?;
        let encoding = *encoding.get_or_insert_with(|| Encoding::of(&block));
        let whole = block.len() - if len == BLOCK { encoding.unfinished(&block) } else { 0 };
        let decoded = encoding.decode(&block[..whole]);
        let mut piece = &*decoded;
        if bytes_read == 0 {
            piece = piece.trim_start_matches('\u{FEFF}');
        } else if follows_return {
            piece = piece.strip_prefix('\n').unwrap_or(piece);
        }
        (bytes_read, follows_return) = (bytes_read + len as u64, piece.ends_with('\r'));
        if bytes_read.max((text.len() + piece.len()) as u64) >= limit {
            return Err(too_large());
        }
        let expected = if matches!(encoding, Encoding::Utf8) { size } else { size / 2 };
        append(&mut text, piece, expected)?;
        block.drain(..whole);
        if len < BLOCK {
            // Old DOS editors end a file with Ctrl-Z.
            text.truncate(text.trim_end_matches('\u{1A}').len());
            return Ok(text);
        }
    }
}

/// Appends `piece` with its line endings made `\n`, to a text of about `expected` bytes in all.
fn append(text: &mut String, piece: &str, expected: usize) -> io::Result<()> {
    if text.capacity() - text.len() < piece.len() {
        let more = piece.len().max(text.len() / 8).max(expected.saturating_sub(text.len()));
        text.try_reserve_exact(more).map_err(|_| io::Error::other(super::OUT_OF_MEMORY))?;
    }
    if piece.contains('\r') {
        text.push_str(&piece.replace("\r\n", "\n").replace('\r', "\n"));
    } else {
        text.push_str(piece);
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::io::Write;

    fn gzipped(bytes: &[u8]) -> Vec<u8> {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
        encoder.write_all(bytes).unwrap();
        encoder.finish().unwrap()
    }

    #[test]
    fn the_size_limit_holds_after_unpacking() {
        let packed = gzipped(&[b'0'; 100_000]);
        assert!(packed.len() < 1000 && read_text(&packed[..], 0, 100_000).is_err());
        assert_eq!(read_text(&packed[..], 0, 100_001).unwrap(), "0".repeat(100_000));
        assert!(read_text(&packed[..packed.len() - 1], 0, 100_001).is_err());
        assert!(read_text(packed.chain(io::repeat(0)), 0, 200_000).is_err());
    }

    #[test]
    fn only_zeros_or_another_member_may_follow_a_gzip_member() {
        let read = |parts: &[&[u8]]| read_text(&parts.concat()[..], 0, u64::MAX).ok();
        let (first, second) = (&gzipped(b"a")[..], &gzipped(b"b")[..]);
        assert_eq!(read(&[first, &[0]]).as_deref(), Some("a"));
        assert_eq!(read(&[first, second, &[0; 20_000]]).as_deref(), Some("ab"));
        assert_eq!(read(&[first, &[0; 9], second]).as_deref(), Some("ab"));
        assert_eq!(read(&[first, &[0; 9], b"b"]), None);
    }

    #[test]
    fn a_character_or_a_line_ending_may_span_two_blocks() {
        for before in (BLOCK / 2 - 8..BLOCK / 2).chain(BLOCK - 12..=BLOCK) {
            let text = "a".repeat(before) + "\r\n\u{1F600}é\r\r\n";
            let wide: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
            for bytes in [text.as_bytes(), &wide] {
                assert_eq!(decode(bytes, 0, u64::MAX).unwrap()[before..], *"\n\u{1F600}é\n\n");
            }
        }
    }
}
