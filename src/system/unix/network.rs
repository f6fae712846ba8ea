//! A network that has only loopback, and that nothing outside can reach.

use std::io;
use std::sync::atomic::{AtomicBool, Ordering};

static IS_PRIVATE: AtomicBool = AtomicBool::new(false);

/// Whether this process has entered one.
pub(crate) fn is_network_private() -> bool {
    IS_PRIVATE.load(Ordering::Relaxed)
}

#[cfg(not(target_os = "linux"))]
pub(crate) fn enter_private_network() -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

/// Moves this process, and all that it starts from now on. It must have no other thread yet.
#[cfg(target_os = "linux")]
pub(crate) fn enter_private_network() -> io::Result<()> {
    use nix::sched::{CloneFlags, unshare};
    use std::fs;

    let (user, group) = (nix::unistd::geteuid(), nix::unistd::getegid());
    // Root needs no user namespace, and in one it would lose its right to other users' files.
    if unshare(CloneFlags::CLONE_NEWNET).is_err() {
        unshare(CloneFlags::CLONE_NEWUSER | CloneFlags::CLONE_NEWNET)?;
        fs::write("/proc/self/uid_map", format!("{user} {user} 1"))?;
        fs::write("/proc/self/setgroups", "deny")?;
        fs::write("/proc/self/gid_map", format!("{group} {group} 1"))?;
    }
    // Start scripts tend to ping the server, and go on if they cannot.
    let _ = fs::write("/proc/sys/net/ipv4/ping_group_range", format!("{group} {group}"));
    IS_PRIVATE.store(true, Ordering::Relaxed);
    raise_loopback()
}

/// What `ip link set lo up` does. The request is a `nlmsghdr` and an `ifinfomsg`; see rtnetlink(7).
#[cfg(target_os = "linux")]
fn raise_loopback() -> io::Result<()> {
    use nix::libc::{IFF_UP, NLM_F_ACK, NLM_F_REQUEST, RTM_SETLINK};
    use nix::sys::socket::{AddressFamily, SockFlag, SockProtocol, SockType, socket};
    use std::io::{Read, Write};

    const LOOPBACK_INDEX: i32 = 1;
    let kind = [RTM_SETLINK, (NLM_F_REQUEST | NLM_F_ACK) as u16].map(u16::to_ne_bytes).concat();
    let link = [0, LOOPBACK_INDEX, IFF_UP, IFF_UP].map(i32::to_ne_bytes).concat();
    let kernel = socket(AddressFamily::Netlink, SockType::Raw, SockFlag::SOCK_CLOEXEC, SockProtocol::NetlinkRoute)?;
    let (mut kernel, mut answer) = (std::fs::File::from(kernel), [0; 20]);
    kernel.write_all(&[&32_u32.to_ne_bytes()[..], &kind, &[0; 8], &link].concat())?;
    kernel.read_exact(&mut answer)?;
    match i32::from_ne_bytes([answer[16], answer[17], answer[18], answer[19]]) {
        0 => Ok(()),
        code => Err(io::Error::from_raw_os_error(-code)),
    }
}
