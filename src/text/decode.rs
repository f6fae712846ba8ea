use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Reads UTF-8 and UTF-16, with or without a byte-order mark, and takes anything else for Windows-1252.
pub(crate) fn decode(bytes: &[u8]) -> Result<String, String> {
    let text = match Encoding::for_bom(bytes).or_else(|| unmarked_utf16(bytes).map(|encoding| (encoding, 0))) {
        Some((encoding, mark_length)) => encoding.decode_without_bom_handling(&bytes[mark_length..]).0,
        None => str::from_utf8(bytes).map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(bytes).0, Into::into),
    };
    if text.contains('\0') {
        return Err("this is not a text file in UTF-8, UTF-16 or Windows-1252; save it as plain UTF-8 text".into());
    }
    Ok(text.into_owned())
}

/// Our formats are mostly ASCII, so in UTF-16 most characters have one zero byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let is_mostly_zero =
        |parity: usize| bytes.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count() > bytes.len() / 4;
    [UTF_16BE, UTF_16LE].into_iter().enumerate().find(|&(parity, _)| is_mostly_zero(parity)).map(|(_, found)| found)
}
