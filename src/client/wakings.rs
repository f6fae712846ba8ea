//! Wakes a client less often. Being woken for a datagram costs more than reading it. Only Linux offers the means.

use std::net::UdpSocket;

use super::Seat;

/// Has the kernel drop the speech that this seat never uses: a player's own words, and all players' for the coach.
/// A client without the filter reads that speech, and ignores it.
#[cfg(target_os = "linux")]
pub(super) fn filter_speech(socket: &UdpSocket, seat: Seat) {
    use nix::libc::{
        BPF_ABS, BPF_ALU, BPF_AND, BPF_IND, BPF_JEQ, BPF_JGE, BPF_JMP, BPF_LD, BPF_LEN, BPF_MISC, BPF_RET, BPF_SUB,
        BPF_TAX, BPF_W,
    };
    use socket2::{SockFilter, SockRef};

    /// A filter sees the UDP header too.
    const HEADER_BYTES: u32 = 8;
    // Words fill a `say`, so the four bytes that tell the speaker stand at a fixed distance from the datagram's end.
    let ending: &[u8] = if seat == Seat::Coach { b") \"0123456789\")\0" } else { b"self \"0123456789\")\0" };
    let word = |bytes: &[u8]| u32::from_be_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]);
    let mask = if seat == Seat::Coach { 0xffff_ff00 } else { u32::MAX };
    let step = |code: u32, operand: u32| SockFilter::new(code as u16, 0, 0, operand);
    let or_skip = |test: u32, operand: u32, steps: u8| SockFilter::new((BPF_JMP | test) as u16, 0, steps, operand);
    let program = [
        step(BPF_LD | BPF_W | BPF_LEN, 0),
        or_skip(BPF_JGE, HEADER_BYTES + ending.len() as u32, 8),
        step(BPF_ALU | BPF_SUB, ending.len() as u32),
        step(BPF_MISC | BPF_TAX, 0),
        step(BPF_LD | BPF_W | BPF_ABS, HEADER_BYTES),
        or_skip(BPF_JEQ, word(b"(hear"), 4),
        step(BPF_LD | BPF_W | BPF_IND, 0),
        step(BPF_ALU | BPF_AND, mask),
        or_skip(BPF_JEQ, word(ending) & mask, 1),
        // The number of bytes to deliver.
        step(BPF_RET, 0),
        step(BPF_RET, u32::MAX),
    ];
    if let Err(error) = SockRef::from(socket).attach_filter(&program) {
        tracing::debug!("cannot filter speech: {error}");
    }
}

/// A second socket on the same port, to which the kernel steers `(think)` and nothing else. A client in synch mode
/// sleeps on that one, so the datagrams before it do not wake the process.
#[cfg(target_os = "linux")]
pub(super) fn bell_beside(socket: &UdpSocket) -> Option<UdpSocket> {
    use nix::libc::{BPF_ABS, BPF_JEQ, BPF_JMP, BPF_LD, BPF_RET, BPF_W, sock_filter, sock_fprog};
    use nix::sys::socket::{setsockopt, sockopt::AttachReusePortCbpf};
    use socket2::{Domain, SockRef, Socket, Type};

    let step = |code: u32, operand: u32, skip: u8| sock_filter { code: code as u16, jt: 0, jf: skip, k: operand };
    // It gives a socket's place in the order of binding.
    let mut steps = [
        step(BPF_LD | BPF_W | BPF_ABS, 0, 0),
        step(BPF_JMP | BPF_JEQ, u32::from_be_bytes(*b"(thi"), 1),
        step(BPF_RET, 1, 0),
        step(BPF_RET, 0, 0),
    ];
    let program = sock_fprog { len: steps.len() as u16, filter: steps.as_mut_ptr() };
    let open = || {
        let address = socket.local_addr()?;
        let bell = Socket::new(Domain::for_address(address), Type::DGRAM, None)?;
        // The port is shared only once it is ours, or the kernel might have given two players the same.
        SockRef::from(socket).set_reuse_port(true)?;
        bell.set_reuse_port(true)?;
        bell.bind(&address.into())?;
        setsockopt(&bell, AttachReusePortCbpf, &program)?;
        std::io::Result::Ok(bell.into())
    };
    open().inspect_err(|error| tracing::debug!("cannot open a socket for `think`: {error}")).ok()
}

/// In synch mode no deadline runs, so a client need not interrupt the server or a team-mate. It waits for a free
/// core. The call also resets the niceness, so a client that was given one is left.
#[cfg(target_os = "linux")]
pub(super) fn wait_for_a_free_core() {
    use thread_priority::{NormalThreadSchedulePolicy, ThreadPriority, ThreadSchedulePolicy};

    if rustix::process::getpriority_process(None) == Ok(0) {
        let (thread, usual) = (thread_priority::thread_native_id(), ThreadPriority::Os(Default::default()));
        let batch = ThreadSchedulePolicy::Normal(NormalThreadSchedulePolicy::Batch);
        if let Err(error) = thread_priority::set_thread_priority_and_policy(thread, usual, batch) {
            tracing::debug!("cannot change the scheduling: {error:?}");
        }
    }
}

#[cfg(not(target_os = "linux"))]
pub(super) fn wait_for_a_free_core() {}

#[cfg(not(target_os = "linux"))]
pub(super) fn bell_beside(_: &UdpSocket) -> Option<UdpSocket> {
    None
}

#[cfg(not(target_os = "linux"))]
pub(super) fn filter_speech(_: &UdpSocket, _: Seat) {}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    #[test]
    fn only_the_speech_that_a_seat_never_uses_is_dropped() {
        let datagrams = [
            "(hear 120 self \"abcdefghij\")\0",
            "(hear 120 (p \"abc2\" 7) \"abcdefghij\")\0",
            "(hear 120 -35 our 7 \"self defgh\")\0",
            "(hear 120 referee indirect_free_kick_l)\0",
            "(hear 120 online_coach_left (freeform \"abcdefghij\"))\0",
            "(see 120 self \"abcdefghij\")\0",
            "(",
            "(think)\0",
        ];
        for (seat, dropped) in [(Seat::Player(7), 0), (Seat::Coach, 1)] {
            let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
            filter_speech(&socket, seat);
            socket.connect(socket.local_addr().unwrap()).unwrap();
            socket.set_read_timeout(Some(std::time::Duration::from_secs(5))).unwrap();
            datagrams.iter().for_each(|datagram| _ = socket.send(datagram.as_bytes()).unwrap());
            for (_, expected) in datagrams.iter().enumerate().filter(|(index, _)| *index != dropped) {
                let mut buffer = [0; 100];
                let length = socket.recv(&mut buffer).unwrap();
                assert_eq!(str::from_utf8(&buffer[..length]), Ok(*expected));
            }
        }
    }
}
