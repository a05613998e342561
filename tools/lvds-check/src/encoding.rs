// SPDX-License-Identifier: GPL-2.0

//! Bytes, however they were saved, to UTF-8 lines of bounded length that end in a line feed.

use encoding_rs_io::DecodeReaderBytesBuilder;
use std::{
    borrow::Cow,
    io::{self, Cursor, Read},
};

const MAX_LINE: usize = 64 * 1024;

pub(crate) fn decode(mut file: impl Read) -> io::Result<impl Read> {
    let mut start = Vec::new();
    file.by_ref().take(4).read_to_end(&mut start)?;
    // A byte order mark speaks for itself. Without one, UTF-16 shows by its zero bytes.
    let encoding = match start[..] {
        [1..=127, 0, 1..=127, 0] => Some(encoding_rs::UTF_16LE),
        [0, 1..=127, 0, 1..=127] => Some(encoding_rs::UTF_16BE),
        _ => None,
    };
    let inner = DecodeReaderBytesBuilder::new()
        .encoding(encoding)
        .strip_bom(true)
        .build(Cursor::new(start).chain(file));
    Ok(LineFeeds {
        inner,
        after_carriage_return: false,
        number: 1,
        length: 0,
    })
}

/// Returns decoded bytes as text. Windows saves text in its own code page, without saying so.
pub(crate) fn text(bytes: &[u8]) -> Cow<'_, str> {
    match std::str::from_utf8(bytes) {
        Ok(text) => text.into(),
        Err(_) => {
            encoding_rs::WINDOWS_1252
                .decode_without_bom_handling(bytes)
                .0
        }
    }
}

struct LineFeeds<R> {
    inner: R,
    after_carriage_return: bool,
    number: u64,
    length: usize,
}

impl<R: Read> Read for LineFeeds<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let (filled, mut kept) = (self.inner.read(buffer)?, 0);
            for index in 0..filled {
                let byte = buffer[index];
                if std::mem::replace(&mut self.after_carriage_return, byte == b'\r')
                    && byte == b'\n'
                {
                    continue;
                }
                if byte == b'\r' || byte == b'\n' {
                    buffer[kept] = b'\n';
                    (self.number, self.length) = (self.number + 1, 0);
                } else if self.length == MAX_LINE {
                    let message = format!(
                        "line {} is longer than the limit of {MAX_LINE} bytes",
                        self.number
                    );
                    return Err(io::Error::other(message));
                } else {
                    buffer[kept] = byte;
                    self.length += 1;
                }
                kept += 1;
            }
            if kept > 0 || filled == 0 {
                return Ok(kept);
            }
        }
    }
}
