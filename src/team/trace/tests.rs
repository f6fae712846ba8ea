//! Traces are read as they were written, and damage gets a clear error.

use std::fs;
use std::path::Path;

use super::*;
use crate::fuzzing::fuzz;
use crate::soccer::gamelog::Moment;

fn header(number: u8) -> Header {
    let rule = |line| Rule { file: "a.heuristics".into(), line, skills: vec![0], ..Rule::default() };
    Header {
        number,
        skills: vec!["Pass".into(), "Shoot".into()],
        inputs: vec!["Stamina".into()],
        rules: vec![rule(3), rule(4), rule(5)],
        ..Header::default()
    }
}

/// Its numbers survive rounding.
fn record(time: u32) -> Record {
    let act = |skill, is_winner| Act {
        skill,
        is_ready: is_winner,
        is_winner,
        is_purged: !is_winner,
        priority: 0.5,
        weight: is_winner.then_some(-0.25),
    };
    Record {
        moment: Moment { time, stoppage: 0 },
        acts: vec![act(0, !time.is_multiple_of(4)), act(1, time.is_multiple_of(4))],
        strengths: vec![0.37, 0.0, 0.0],
        inputs: vec![(time != 2).then_some(time.into())],
        position: [-10.1, 33.9],
        body_degrees: -170.0,
        ball: time.is_multiple_of(2).then_some([1.0, 2.0]),
        players: vec![
            BelievedPlayer { is_team_mate: true, number: Some(11), position: [0.25, -3.5] };
            time as usize % 3
        ],
        target: Some([52.5, 0.0]),
        deciding_rules: Some(if time == 2 { vec![0] } else { Vec::new() }),
        candidates: vec![
            Candidate {
                skill: 1,
                target: [3.0, -4.5],
                player: Some(9),
                chance: 0.5,
                worth: 0.125,
                weight: (time != 2).then_some(5.25),
                is_chosen: time == 1,
                effects: vec![Effect { rule: 0, amount: Some(-0.3) }, Effect { rule: 2, amount: None }]
            };
            time as usize % 3
        ],
        set_piece: if time == 2 { "cörner".into() } else { String::new() },
        plan: vec![PlannedPlace { number: 9, point: [44.5, -3.0] }; time as usize % 2],
        field: vec![Neuron { offset: [4.0, -3.0], activity: -0.4 }],
        command: "kick 100 -5".into(),
        said: "é".into(),
        heard: String::new(),
    }
}

fn write(folder: &Path, number: u8, records: impl IntoIterator<Item = Record>) -> Vec<u8> {
    let records: Vec<_> = records.into_iter().collect();
    let mut writer = TraceWriter::create(folder, &header(number), records[0].moment).unwrap();
    records.into_iter().for_each(|record| writer.write(record).unwrap());
    writer.flush().unwrap();
    fs::read(folder.join(format!("r{number}.trace"))).unwrap()
}

#[test]
fn records_come_back_and_a_cut_file_keeps_its_whole_chunks() {
    let folder = tempfile::tempdir().unwrap();
    let bytes = write(folder.path(), 7, (1..=300).map(record));
    let whole = Trace::open_all(folder.path()).unwrap().remove(0);
    let cut = Trace::parse(Path::new("cut"), &bytes[..bytes.len() - 1]).unwrap();
    assert_eq!(whole.header, header(7));
    for time in [0, 1, 2, 250, 251, 300, 301] {
        let at = |trace: &Trace| trace.record_at(Moment { time, stoppage: 0 }).unwrap();
        assert_eq!(at(&whole), (1..=300).contains(&time).then(|| record(time)));
        assert_eq!(at(&cut), (1..=250).contains(&time).then(|| record(time)));
    }
}

#[test]
fn a_restarted_player_adds_to_its_trace_and_a_new_match_replaces_it() {
    let folder = tempfile::tempdir().unwrap();
    let decisions_after = |times: std::ops::Range<u32>| {
        write(folder.path(), 7, times.map(record));
        Summary::of(&[&Trace::open_all(folder.path()).unwrap()[0]]).unwrap().decisions
    };
    assert_eq!([1..11, 50..55, 1..4].map(decisions_after), [10, 15, 3]);
}

#[test]
fn a_rule_never_fired_only_if_it_fired_for_nobody_however_weakly() {
    let folder = tempfile::tempdir().unwrap();
    write(folder.path(), 2, (1..=3).map(record));
    write(folder.path(), 10, [Record { strengths: vec![0.0, 0.0, 1e-6], ..record(4) }]);
    let traces = Trace::open_all(folder.path()).unwrap();
    let summary = Summary::of(&[&traces[0], &traces[1]]).unwrap();
    let shares: Vec<_> = summary.skills.iter().map(|share| (share.skill.as_str(), share.percent)).collect();
    assert_eq!(shares, [("Pass", 75.0), ("Shoot", 25.0)]);
    assert_eq!(summary.never_fired, header(2).rules[1..2]);
    let counts: Vec<_> = summary.rules.iter().map(|used| (used.fired, used.changed)).collect();
    assert_eq!(counts, [(3, Some(1)), (0, Some(0)), (1, Some(0))]);
}

#[test]
fn newer_foreign_and_damaged_files_are_refused() {
    let refusal = |bytes: &[u8]| Trace::parse(Path::new("a"), bytes).unwrap_err().to_string();
    assert_eq!(refusal(b"abc2 trace 3\n{}\n"), "a: this trace has version 3, and this abc2 reads up to 2");
    assert_eq!(refusal(b"ULG6\n"), "a: this is not a decision trace");
    let mut bytes = write(tempfile::tempdir().unwrap().path(), 7, [record(5)]);
    *bytes.iter_mut().nth_back(20).unwrap() ^= 1;
    let trace = Trace::parse(Path::new("a"), &bytes).unwrap();
    assert_eq!(Summary::of(&[&trace]).unwrap_err().to_string(), "a: the records from cycle 5 on are damaged");
}

#[test]
fn fuzzed_traces_cause_no_panic() {
    let file = write(tempfile::tempdir().unwrap().path(), 7, (1..=3).map(record));
    // The bare chunk is a sample too, since gzip's checksum would hide its reader from the damage.
    fuzz(&[file, sections::pack(&[record(1), record(2)])], |bytes| {
        let _ = Trace::parse(Path::new("a"), bytes).map(|trace| Summary::of(&[&trace]));
        let records = sections::unpack(bytes, &header(7)).unwrap_or_default();
        assert!(records.iter().flat_map(|record| &record.acts).all(|act| act.skill < 2));
    });
}

#[test]
fn a_file_that_is_no_trace_is_not_replaced() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("r7.trace"), "my notes").unwrap();
    assert!(TraceWriter::create(folder.path(), &header(7), Moment::default()).is_err());
    assert_eq!(fs::read(folder.path().join("r7.trace")).unwrap(), b"my notes");
}

#[test]
fn the_passes_of_version_1_become_candidates() {
    let file = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/release-1/trace/l11.trace");
    let trace = Trace::open_all(Path::new(file)).unwrap().remove(0);
    let records: Vec<Record> = trace.chunks.iter().flat_map(|chunk| trace.records(chunk).unwrap()).collect();
    assert!(records.iter().all(|record| record.deciding_rules.is_none()));
    let mut candidates = records.iter().flat_map(|record| &record.candidates).peekable();
    assert!(candidates.peek().is_some());
    assert!(candidates.all(|pass| trace.header.skills[pass.skill] == "Pass" && pass.player.is_some()));
}
