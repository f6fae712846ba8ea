//! Logs are read as they were written, in every form, and damage gets a clear error.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;

use super::*;
use crate::fuzzing::fuzz;
use crate::soccer::geometry::Vector;
use crate::soccer::protocol::{Call, CommandCounts, PlayMode, Side};

const VERSION_4: &str = "ULG4\r\n(playmode 7 goal_l)\r\n(team 7 A null 1 0)\r\n(msg 7 1 \"a (b\")\r\n\
    (show 7 ((b) 1.5 -2 0 1e-05) ((r 2) 3 0x9 4 5 0 0 90 -45 6 7 (v h 120) (s 4000 1 1) (f l 3) (c 1 2 0 0 0 0 0 0 3 0 0)))";

const JSON: &str = r#"[
{"version":"19.0.0"},
{"playmode":{"time":7,"mode":"goal_l"}},
{"team":{"time":7,"l":{"name":"A","score":1},"r":{"name":null,"score":0}}},
{"msg":{"time":7,"board":1,"message":"a }\" {"}},
{"show":{"time":7,"ball":{"x":1.5,"y":-2,"vx":0,"vy":1e-05},"players":[
  {"side":"r","unum":2,"type":3,"state":9,"x":4,"y":5,"vx":0,"vy":0,"body":90,"neck":-45,"px":6,"py":7,"vq":"h",
   "vw":120,"stamina":4000,"effort":1,"recovery":1,"fside":"l","fnum":3,"kick":1,"dash":2,"tackle":3}]}}
]"#;

/// As servers 17 and 18 wrote it, below a header line.
const OLDER_JSON: &str = r#"[
{"type":"header","version":"17.0.1"},
{"type":"player_type","id":0,"params":{"player_size":0.3}},
{"type":"playmode","time":7,"mode":"goal_l"},
{"type":"team","time":7,"teams":[{"side":"l","name":"A","score":1},{"side":"r","name":null,"score":0}]},
{"type":"msg","time":7,"board":1,"message":"two
lines"},
{"type":"show","time":7,"stime":0,"ball":{"x":1.5,"y":-2,"vx":0,"vy":1e-05},"players":[
  {"side":"r","unum":2,"type":3,"state":9,"x":4,"y":5,"vx":0,"vy":0,"body":90,"neck":-45,"px":6,"py":7,"vq":"h",
   "vw":120,"stamina":4000,"effort":1,"recovery":1,"fside":"l","fnum":3,"count":{"kick":1,"dash":2,"tackle":3}}]}
]"#;

fn read(bytes: &[u8]) -> Result<Vec<Frame>, LogError> {
    let (mut reader, mut frames) = (GameLogReader::new(Lines::new("a.rcg".into(), bytes)?)?, Vec::new());
    while let Some(frame) = reader.next_frame()? {
        frames.push(frame.clone());
    }
    Ok(frames)
}

fn write(frames: &[Frame], version: Version) -> Vec<u8> {
    let mut writer = GameLogWriter::new(Vec::new(), version, ["(server_param (goal_width 14.02))\0"]).unwrap();
    frames.iter().for_each(|frame| writer.write(frame).unwrap());
    let last = frames.last().cloned().unwrap_or_default();
    writer.finish(&Closing { start: std::time::UNIX_EPOCH, coaches: [""; 2], toss_winner: None, last }).unwrap()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// The frame that `VERSION_4` and `JSON` both hold.
fn sample() -> Frame {
    let mut frame = Frame {
        moment: Moment { time: 7, stoppage: 0 },
        mode: PlayMode::AfterGoal(Side::Left),
        names: ["A".into(), String::new()],
        ball: Vector::new(1.5, -2.0),
        ball_velocity: Vector::new(0.0, 1e-5),
        ..Frame::default()
    };
    frame.scores[0].goals = 1;
    frame.players[12] = PlayerFrame {
        type_id: 3,
        flags: Flags::STAND | Flags::GOALIE,
        position: Vector::new(4.0, 5.0),
        body_degrees: 90.0,
        neck_degrees: -45.0,
        pointing_at: Some(Vector::new(6.0, 7.0)),
        view_degrees: 120.0,
        stamina: 4000.0,
        effort: 1.0,
        recovery: 1.0,
        attention: Some((Side::Left, 3)),
        counts: CommandCounts { kick: 1, dash: 2, tackle: 3, ..CommandCounts::default() },
        ..PlayerFrame::default()
    };
    frame
}

/// Three cycles with the clock stopped, and a shoot-out's score.
fn stoppage() -> Vec<Frame> {
    let mut frame = Frame { ball_velocity: Vector::new(-0.0123, 2.0), ..sample() };
    frame.scores[1].penalties_missed = 2;
    frame.players[12].capacity = 130_600.0;
    (0..3).map(|stoppage| Frame { moment: Moment { time: 7, stoppage }, ..frame.clone() }).collect()
}

#[test]
fn every_form_gives_the_same_frame() {
    let [of_17, of_18] = ["ULG6\n", "JSON\r\n"].map(|header| format!("{header}{OLDER_JSON}"));
    for text in [VERSION_4, JSON, &of_17, &of_18, &JSON.replace('\n', ""), &format!("\u{feff}{JSON}")] {
        assert_eq!(read(text.as_bytes()).unwrap(), [sample()]);
        assert_eq!(read(&gzip(text.as_bytes())).unwrap(), [sample()]);
    }
}

#[test]
fn what_is_written_is_read_back() {
    let mut frames = stoppage();
    assert_eq!(read(&write(&frames, Version::Five)).unwrap(), frames);
    frames[1].players[0].focus_distance = 12.5;
    frames[1].players[0].counts.change_focus = 4;
    assert_eq!(read(&write(&frames, Version::Six)).unwrap(), frames);
}

#[test]
fn the_waits_before_and_after_a_match_are_left_out() {
    let modes = [PlayMode::BeforeKickOff, PlayMode::PlayOn, PlayMode::TimeOver, PlayMode::TimeOver];
    let frames = read(&write(&modes.map(|mode| Frame { mode, ..sample() }), Version::Six)).unwrap();
    assert_eq!(frames.iter().map(|frame| frame.mode).collect::<Vec<_>>(), modes[1..3]);
}

#[test]
fn a_finished_log_ends_with_its_result() {
    for (frame, result) in [(sample(), "A_1-vs-B_0"), (stoppage().remove(0), "A_1-vs-B_0")] {
        let log = write(&[Frame { mode: PlayMode::TimeOver, names: ["A".into(), "B".into()], ..frame }], Version::Six);
        let ending = format!("(msg 7 1 \"(result 197001010000 {result})\")\n(team 7 A B 1 0");
        assert!(String::from_utf8(log).unwrap().contains(&ending));
    }
}

#[test]
fn an_unfinished_log_gives_its_whole_cycles() {
    let (frames, log) = (stoppage(), write(&stoppage(), Version::Six));
    let closing_lines: usize = log.split_inclusive(|byte| *byte == b'\n').rev().take(2).map(<[u8]>::len).sum();
    for lost in (closing_lines + 2..1500).step_by(37) {
        assert_eq!(read(&log[..log.len() - lost]).unwrap(), frames[..2]);
    }
    let packed = gzip(&log);
    let cut = read(&packed[..packed.len() - 12]).unwrap();
    assert!(frames.starts_with(&cut), "{cut:?}");
    assert_eq!(read(JSON.replace("\n]", ",\n{\"show\":{\"time\":8,\"ball\":{}").as_bytes()).unwrap(), [sample()]);
}

#[test]
fn errors_name_the_file_the_line_and_the_cause() {
    for (log, message) in [
        ("", "a.rcg: this is not a game log"),
        ("ULG\x03\0\0", "a.rcg:1: this is a binary game log"),
        ("ULG7\n", "a.rcg:1: this game log's version is unknown"),
        ("ULG6\n", "a.rcg:1: the log ends before the kick-off"),
        ("ULG6\n\n(show 1 ((b) 0 x 0 0))\n", "a.rcg:3: expected a number, found \"x\""),
        ("ULG6\n(show 1 ((b) 0 nan 0 0))\n", "a.rcg:2: the number NaN is out of range"),
        ("ULG6\n(show 1 ((l 12) 0))\n", "a.rcg:2: there is no player 12"),
        ("ULG6\n(playmode 1 tea_break)\n", "a.rcg:2: \"tea_break\" is not a play mode"),
        ("[\n{},\n{\"show\":3}\n]", "a.rcg:3: bad JSON: invalid type"),
    ] {
        let error = read(log.as_bytes()).unwrap_err().to_string();
        assert!(error.starts_with(message), "{error}");
    }
}

#[test]
fn a_log_with_too_many_cycles_is_refused() {
    let log = format!("ULG6\n{}", "(show 1)\n".repeat(200_001));
    let mut reader = GameLogReader::new(Lines::new("a.rcg".into(), log.as_bytes()).unwrap()).unwrap();
    let error = (0..=200_000).find_map(|_| reader.next_frame().err()).unwrap();
    assert_eq!(error.to_string(), "a.rcg:200002: the log has more than the limit of 200000 cycles");
}

fn command_log() -> Vec<u8> {
    let (mut writer, moment) = (CommandLogWriter::new(Vec::new()), Moment { time: 12, stoppage: 3 });
    writer.command(moment, Source::Player { team: "my_team-2", number: 10 }, "(say \"a: b\")\n9,0\t(turn 1)").unwrap();
    writer.command(moment, Source::Coach { team: "B" }, "(eye on)\0").unwrap();
    writer.call(moment, &Call::Goal { side: Side::Right, total: 2 }).unwrap();
    writer.finish().unwrap()
}

#[test]
fn commands_are_read_back_and_none_can_forge_a_line() {
    let log = gzip(&command_log());
    let mut reader = CommandLogReader::new(Lines::new("a.rcl".into(), log.as_slice()).unwrap());
    let player = Source::Player { team: "my_team-2", number: 10 };
    for entry in [
        CommandEntry::Command { source: player, text: "(say \"a: b\") 9,0\t(turn 1)" },
        CommandEntry::Command { source: Source::Coach { team: "B" }, text: "(eye on)" },
        CommandEntry::Call(Call::Goal { side: Side::Right, total: 2 }),
    ] {
        assert_eq!(reader.next_entry().unwrap(), Some((Moment { time: 12, stoppage: 3 }, entry)));
    }
    assert_eq!(reader.next_entry().unwrap(), None);
}

#[test]
fn fuzzed_game_logs_cause_no_panic() {
    let playing = format!("{}\n", VERSION_4.replace("goal_l", "play_on").replace("0x9", "0x3"));
    let kicks = playing.clone() + &playing.replace("(r 2)", "(l 2)") + VERSION_4;
    let samples = [
        kicks.into_bytes(),
        JSON.into(),
        OLDER_JSON.into(),
        gzip(VERSION_4.as_bytes()),
        write(&stoppage()[..1], Version::Six),
    ];
    fuzz(&samples, |bytes| {
        let mut tally = Tally::default();
        read(bytes).iter().flatten().for_each(|frame| tally.observe(frame));
        assert!(tally.finish().figures.iter().all(|figures| figures.mean_stamina.is_none_or(f64::is_finite)));
    });
}

#[test]
fn fuzzed_command_logs_cause_no_panic() {
    fuzz(&[command_log()], |bytes| {
        if let Ok(mut reader) = Lines::new("a.rcl".into(), bytes).map(CommandLogReader::new) {
            while let Ok(Some(_)) = reader.next_entry() {}
        }
    });
}

#[test]
fn a_log_that_yields_nothing_is_refused_early() {
    let long_line = format!("(msg 1 1 \"{}\")\n", "x".repeat(1 << 19));
    for (header, filler) in [("ULG6\n", "\n".repeat(1 << 19)), ("ULG6\n", long_line)] {
        let endless = Cycling(filler.as_bytes(), 0);
        let lines = Lines::new("a.rcg".into(), std::io::Read::chain(header.as_bytes(), endless)).unwrap();
        let error = GameLogReader::new(lines).unwrap().next_frame().unwrap_err().to_string();
        assert!(error.contains("that hold no cycle"), "{error}");
    }
}

/// The same bytes for ever, and the place in them.
struct Cycling<'a>(&'a [u8], usize);

impl std::io::Read for Cycling<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let count = (&self.0[self.1..]).read(buffer)?;
        self.1 = (self.1 + count) % self.0.len();
        Ok(count)
    }
}

fn tar_gz(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut builder = tar::Builder::new(Vec::new());
    for (name, bytes) in members {
        let mut header = tar::Header::new_gnu();
        header.set_size(bytes.len() as u64);
        builder.append_data(&mut header, name, *bytes).unwrap();
    }
    gzip(&builder.into_inner().unwrap())
}

#[test]
fn logs_are_found_and_read_in_archives_and_among_litter() {
    let folder = tempfile::tempdir().unwrap();
    let (log, long_name) = (VERSION_4.as_bytes(), format!("{}/b.rcg.gz", "day".repeat(50)));
    let put = |name: &str, bytes: &[u8]| std::fs::write(folder.path().join(name), bytes).unwrap();
    put("one.rcg.tar.gz", &tar_gz(&[("./._one.rcg", b"\0"), ("./one.rcl", b"x"), ("./one.rcg", log)]));
    put("two.tgz", &tar_gz(&[("a.rcg", log), (&long_name, &gzip(log))]));
    put("team.tar.gz", &tar_gz(&[("start", b"x")]));
    put("a.rcg", log);
    put("._a.rcg", b"\0");
    let logs = find_logs(vec![folder.path().into(), "a.rcg:Zone.Identifier".into()]).unwrap();
    let names: Vec<_> = logs.iter().map(|log| log.strip_prefix(&folder).unwrap().to_str().unwrap()).collect();
    assert_eq!(names, ["a.rcg", "one.rcg.tar.gz/one.rcg", &format!("two.tgz/{long_name}")]);
    for log in logs.iter().chain([&folder.path().join("one.rcg.tar.gz")]) {
        assert_eq!(GameLogReader::open(log).unwrap().next_frame().unwrap(), Some(&sample()));
    }
    assert_eq!(unpacked_path(&folder.path().join("one.rcg.tar.gz")), unpacked_path(&logs[1]));

    put("long.tgz", &tar_gz(&[(&"x".repeat(100_000), log)]));
    put("final.replay", b"anything");
    put("renamed.rcg", b"T \"A\" \"B\"\n");
    for (name, cause) in [
        ("two.tgz", "holds 2 game logs; name one"),
        ("team.tar.gz", "holds no game log"),
        ("long.tgz", "longer than the limit"),
        ("final.replay", "this is a .replay file"),
        ("renamed.rcg", "this is a .replay file"),
    ] {
        let error = GameLogReader::open(&folder.path().join(name)).err().unwrap().to_string();
        assert!(error.contains(cause), "{error}");
    }
}
