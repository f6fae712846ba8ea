//! Opens an address that holds a secret in the user's browser.

use std::io::Write;
use std::process::{Command, Stdio};

use maud::{DOCTYPE, html};
use tempfile::NamedTempFile;

use crate::system::OPENER;

/// Every user of a machine can read a command line, so the browser is given a private file that leads to the address.
/// Keep the file until the browser has arrived.
pub(super) fn open(address: &str) -> Option<NamedTempFile> {
    let complain = || eprintln!("No browser could be opened; paste the address into one.");
    let file = leading_to(address).inspect_err(|_| complain()).ok()?;
    let mut opener = Command::new(OPENER[0]);
    opener.args(&OPENER[1..]).arg(file.path()).stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
    // Some openers return only when the browser closes.
    std::thread::spawn(move || {
        if !opener.status().is_ok_and(|status| status.success()) {
            complain();
        }
    });
    Some(file)
}

fn leading_to(address: &str) -> std::io::Result<NamedTempFile> {
    // A browser in a sandbox, as Ubuntu's is, can read neither the temporary folder nor hidden files.
    let mut file = tempfile::Builder::new().prefix("abc2-open-").suffix(".html").tempfile_in(".")?;
    let page =
        html! { (DOCTYPE) meta http-equiv="refresh" content={ "0; url=" (address) }; a href=(address) { "abc2" } };
    file.write_all(page.0.as_bytes())?;
    Ok(file)
}
