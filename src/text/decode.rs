//! Bytes to text.

use encoding_rs::{UTF_8, WINDOWS_1252};

/// Follows a byte-order mark. Without one, what is not UTF-8 is read as Windows saves it in the West.
pub(crate) fn decode(bytes: &[u8]) -> Result<String, String> {
    let (text, ..) = if str::from_utf8(bytes).is_ok() { UTF_8 } else { WINDOWS_1252 }.decode(bytes);
    if text.contains('\0') {
        return Err("this is not a text file, or it is UTF-16 without a byte-order mark; save it as UTF-8 text".into());
    }
    Ok(text.into_owned())
}
