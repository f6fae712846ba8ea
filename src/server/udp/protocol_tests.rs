//! Old protocols, `fullstate` and the trainer: we answer as rcssserver did in `tests/fixtures/protocols`.
//!
//! `record.py` there makes the recordings, with the noise of motion off. Each client must get the same messages in the
//! same order and cycle, with numbers equal to five digits, apart from what is drawn by chance.

use std::collections::BTreeMap;
use std::io::Read;
use std::time::Duration;

use super::{DATAGRAM_BYTES, Port, Seat, dispatch};
use crate::server::Settings;
use crate::server::tests::Host;
use crate::server::vision::DETAIL_RANGE;

/// The words of a message, without those that are left to chance.
fn certain_words(message: &str) -> Vec<String> {
    let words = |text: &str| -> Vec<String> {
        text.replace('(', "( ").replace(')', " )").replace('\n', "\\n").split(' ').map(str::to_owned).collect()
    };
    if message.starts_with("(see ") && !message.contains("((goal r)") {
        let object = |text: &str| {
            let Some((name, numbers)) = text.split_once(") ") else { return words(text) };
            let mut numbers: Vec<&str> = numbers.trim_end_matches(')').split(' ').collect();
            let (near, far) = DETAIL_RANGE;
            let distance: f64 = numbers[0].parse().unwrap();
            if numbers.len() > 1 && distance > near && distance < far {
                // At such a distance, details show now and then.
                return [&name[..1], numbers[0], numbers[1]].map(str::to_owned).to_vec();
            } else if numbers.get(6).is_some_and(|word| word.parse::<f64>().is_ok()) {
                numbers[6] = "arm";
            }
            [words(name), words(&numbers.join(" "))].concat()
        };
        return message.split(" ((").flat_map(object).collect();
    }
    let is_drawn = message.starts_with("(player_type (id 1)") || message.starts_with("(player_type 1");
    let mut words = words(message);
    for index in 1..words.len() {
        if words[index - 1] == "random_seed" || is_drawn && words[index].parse::<f64>().is_ok() {
            words[index].clear();
        }
    }
    words
}

/// The first words in which two messages differ by more than rounding.
fn difference(ours: &str, real: &str) -> Option<String> {
    let (ours, real) = (certain_words(ours), certain_words(real));
    let is_alike = |index: &usize| match (ours.get(*index), real.get(*index)) {
        (Some(one), Some(other)) => match (one.parse::<f64>(), other.parse::<f64>()) {
            (Ok(one), Ok(other)) => (one - other).abs() <= 2e-5 * other.abs() + 1e-6,
            _ => one == other,
        },
        _ => false,
    };
    let index = (0..ours.len().max(real.len())).find(|index| !is_alike(index))?;
    let near = |words: &[String]| words[index.saturating_sub(9)..words.len().min(index + 6)].join(" ");
    Some(format!("ours `{}`, real `{}`", near(&ours), near(&real)))
}

/// Sends what was sent in a recording, and lists the answers that differ. `lead` is the cycles before it begins.
fn faults(recording: &str, lead: usize) -> Vec<String> {
    let mut lines = (1..).zip(recording.lines()).peekable();
    let options = lines.next().unwrap().1.split(' ');
    // Our logs are never named by their date.
    let undated = |text: &str| text.replace("_log_dated 1", "_log_dated 0");
    let mut host = Host::vacant(&Settings::with(options).unwrap(), 1);
    let (mut seats, mut faults) = (BTreeMap::new(), Vec::new());
    (0..lead).for_each(|_| _ = host.step());
    while let Some((number, line)) = lines.next() {
        match line.strip_prefix("> ").and_then(|line| line.split_once(' ')) {
            None => _ = host.step(),
            Some((who, text)) if text.starts_with("(init") => {
                let kind =
                    [("trainer", Port::Trainer), ("coach", Port::Coaches)].into_iter().find(|(name, _)| *name == who);
                seats.insert(who, host.admit(text, kind.map_or(Port::Players, |(_, kind)| kind)).unwrap());
            }
            Some((who, text)) => host.receive(seats[who], format!("{text}\0").as_bytes()),
        }
        let answers = std::iter::from_fn(|| lines.next_if(|(_, line)| line.starts_with("< ")));
        let answers: Vec<_> = answers.map(|(_, line)| line[2..].split_once(' ').unwrap()).collect();
        for (who, seat) in &seats {
            let real: Vec<_> = answers.iter().filter(|(to, _)| to == who).map(|(_, text)| undated(text)).collect();
            let ours: Vec<_> =
                host.clients.outbox.iter().filter(|(to, _)| to == seat).map(|(_, text)| undated(text)).collect();
            let at = |texts: &[String], index: usize| texts.get(index).cloned().unwrap_or_default();
            let found =
                (0..real.len().max(ours.len())).filter_map(|index| difference(&at(&ours, index), &at(&real, index)));
            faults.extend(found.map(|found| format!("line {number}, {who} after {line}: {found}")));
        }
        host.clients.outbox.clear();
    }
    faults
}

fn recording(name: &str) -> String {
    let path = format!("{}/tests/fixtures/protocols/{name}.txt.gz", env!("CARGO_MANIFEST_DIR"));
    let mut text = String::new();
    flate2::read::GzDecoder::new(std::fs::File::open(path).unwrap()).read_to_string(&mut text).unwrap();
    text
}

/// A recording may begin in any of the three cycles of the timer of sight.
fn fewest_faults(recording: &str) -> Vec<String> {
    (0..3).map(|lead| faults(recording, lead)).min_by_key(Vec::len).unwrap()
}

fn assert_answered_alike(names: impl IntoIterator<Item = String>) {
    let named =
        |name: String| fewest_faults(&recording(&name)).into_iter().map(move |fault| format!("{name}: {fault}\n"));
    let faults: String = names.into_iter().flat_map(named).collect();
    assert!(faults.is_empty(), "{faults}");
}

#[test]
fn every_protocol_gets_the_messages_of_rcssserver() {
    assert_answered_alike((7..=19).map(|version| format!("protocol-{version}")));
}

#[test]
fn the_trainer_gets_the_answers_of_rcssserver() {
    assert_answered_alike(["trainer-with-referee", "trainer-alone"].map(str::to_owned));
}

#[test]
fn one_protocol_does_not_pass_for_the_next() {
    for version in [7, 8, 11, 12, 13, 17, 18] {
        let [older, newer] = [version, version + 1].map(|version| format!("(version {version})"));
        assert!(!fewest_faults(&recording(&format!("protocol-{version}")).replace(&older, &newer)).is_empty());
    }
}

#[test]
fn in_real_time_an_old_player_sees_by_the_timer() {
    for (view, milliseconds) in [("normal high", 150), ("wide high", 300), ("wide low", 150), ("narrow high", 75)] {
        let mut host = Host::vacant(&Settings::default(), 1);
        let seat = host.admit("(init A (version 9))", Port::Players).unwrap();
        host.receive(seat, format!("(change_view {view})\0").as_bytes());
        let mut times = Vec::new();
        for cycle in 0..12 {
            host.step();
            let mut offset = Some(Duration::ZERO);
            while let Some(now) = offset {
                host.tick_until(now);
                let sights = host.clients.outbox.drain(..).filter(|(_, text)| text.starts_with("(see "));
                times.extend(sights.map(|_| cycle * 100 + now.as_millis()));
                offset = host.next_tick();
            }
        }
        assert_eq!(times.len() as u128, 1200 / milliseconds, "{view}");
        assert!(times.windows(2).all(|pair| (pair[1] - pair[0]).abs_diff(milliseconds) <= 5), "{view}: {times:?}");
    }
}

#[test]
fn a_trainer_comes_in_only_when_asked_for_and_alone() {
    let admit = |host: &mut Host, text| host.admit(text, Port::Trainer);
    let mut host = Host::vacant(&Settings::default(), 1);
    assert_eq!(admit(&mut host, "(init (version 19))"), Err("connected_offline_coach_without_coach_mode"));
    let mut host = Host::vacant(&Settings::with(["server::coach=on"]).unwrap(), 1);
    assert_eq!(admit(&mut host, "(init (version 20))"), Err("illegal_client_version"));
    assert_eq!(admit(&mut host, "(init (version 0))"), Err("illegal_command_form"));
    assert_eq!(admit(&mut host, "(init)"), Ok(Seat::Trainer));
    assert_eq!(admit(&mut host, "(init)"), Err("already_have_offline_coach"));
}

#[test]
fn fuzz_datagrams_of_the_trainer_and_of_old_clients() {
    let samples = [
        "(init (version 7.5))",
        "(start)",
        "(change_mode play_on)",
        "(change_mode penalty_taken_l)",
        "(change_mode goal_kick_r)",
        "(change_mode back_pass_l)",
        "(move (ball) 52.5 -7 0 1 -.5)",
        "(move (player A 1) 52 -7 180 1 0)",
        "(move (player B 1) 52 -7)",
        "(change_player_type A 1 12)",
        "(say a (b) c)",
        "(ear on)(recover)(look)(check_ball)",
        "(tackle -100)(change_view narrow low)(pointto 5 5)(say hi)",
        "(kick 100 0)(catch 0)(synch_see)",
    ];
    let new_host = |trainer: &str| {
        let options = [trainer, "server::fullstate_l=on", "server::fullstate_r=on", "server::half_time=3"];
        let mut host = Host::vacant(&Settings::with(options).unwrap(), 1);
        host.admit("(init A (version 7) (goalie))", Port::Players).unwrap();
        host.admit("(init B (version 11))", Port::Players).unwrap();
        host.admit("(init (version 9))", Port::Trainer).unwrap();
        host.receive(Seat::Trainer, b"(eye on)");
        host
    };
    let (mut host, mut rounds) = (new_host("server::coach=on"), 0);
    crate::fuzzing::fuzz(&samples, |datagram| {
        rounds += 1;
        if rounds % 300 == 0 {
            host = new_host("server::coach_w_referee=on");
        }
        // Few damaged commands still work, so whole ones keep the state moving.
        for datagram in [datagram, samples[rounds * rounds / 7 % samples.len()].as_bytes()] {
            for seat in [Seat::Trainer, Seat::Player(0), Seat::Player(11)] {
                host.receive(seat, datagram);
            }
        }
        let _ = crate::server::text::trainer_greeting(&dispatch::text_of(datagram));
        host.step();
        let players = host.stadium.players.iter().map(|player| player.position().length() + player.gaze().degrees());
        assert!((players.sum::<f64>() + host.stadium.ball.position.length()).is_finite());
        assert!(host.clients.outbox.drain(..).all(|(_, message)| message.len() < DATAGRAM_BYTES && message.is_ascii()));
    });
}
