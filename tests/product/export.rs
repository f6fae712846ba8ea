//! `abc2 export`.

use std::collections::HashMap;
use std::fs;

use crate::arena::{Desk, json};

const REAL_LOG: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/replay/rcssserver-19.rcg.gz");
const RELEASED_TRACE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/release-1/trace");

fn rows(desk: &Desk, table: &str) -> Vec<HashMap<String, String>> {
    let mut reader = csv::Reader::from_path(desk.path().join(format!("tables/{table}.csv"))).unwrap();
    reader.deserialize().map(Result::unwrap).collect()
}

#[test]
fn the_events_of_a_real_match_are_in_order_and_agree_with_stats() {
    let desk = Desk::new();
    desk.run("export --out tables", &[REAL_LOG]);
    let (figures, events) = (json(&desk.run("stats --json", &[REAL_LOG])), rows(&desk, "events"));
    assert!(figures["passes_completed"][0].as_u64() > Some(0));
    for (key, event, outcomes) in [
        ("goals", "goal", &[][..]),
        ("shots", "shot", &[]),
        ("shots_on_target", "shot", &["goal", "on_target"]),
        ("passes", "pass", &[]),
        ("passes_completed", "pass", &["completed"]),
        ("balls_lost", "ball_lost", &[]),
        ("tackles", "tackle", &[]),
        ("tackles_won", "tackle", &["won"]),
        ("fouls", "foul", &[]),
        ("corners", "corner", &[]),
        ("offsides", "offside", &[]),
        ("yellow_cards", "yellow_card", &[]),
        ("red_cards", "red_card", &[]),
    ] {
        for (index, side) in ["l", "r"].into_iter().enumerate() {
            let own = events.iter().filter(|row| row["event"] == event && row["side"] == side);
            let count = own.filter(|row| outcomes.is_empty() || outcomes.contains(&&*row["outcome"])).count();
            assert_eq!(figures[key][index], count, "{key}");
        }
    }
    assert!(events.is_sorted_by_key(|row| ["cycle", "stoppage"].map(|key| row[key].parse::<u32>().unwrap())));
    assert_eq!(rows(&desk, "ball").last().unwrap()["cycle"], figures["cycles"].to_string());
}

#[test]
fn a_goal_is_listed_once_with_its_shot() {
    let desk = Desk::new();
    let show = |time, ball, flags| {
        let rest = "49 0 0 0 0 0 (v h 60) (s 8000 1 1 130600) (c 0 0 0 0 0 0 0 0 0 0 0)";
        format!("(show {time} ((b) {ball}) ((l 9) 0 {flags} {rest}))\n")
    };
    let play = [show(1, "50 0 0 0", "0x1"), show(2, "52 0 2 0", "0x3")].concat();
    let goal = [show(3, "54 0 0 0", "0x1"), show(3, "54 0 0 0", "0x1")].concat();
    let log =
        format!("ULG5\n(playmode 1 play_on)\n(team 1 A B 0 0)\n{play}(playmode 3 goal_l)\n(team 3 A B 1 0)\n{goal}");
    fs::write(desk.path().join("a.rcg"), log).unwrap();
    desk.run("export a.rcg --out tables", &[]);
    let listed = [
        "1,1,0,mode,play_on,,,,,50,0,,",
        "1,1,0,shot,goal,l,A,9,,50,0,54,0",
        "1,3,0,goal,scored,l,A,9,,50,0,54,0",
        "1,3,0,mode,goal_l,,,,,54,0,,",
    ];
    assert_eq!(desk.read("tables/events.csv").lines().skip(1).collect::<Vec<_>>(), listed);
}

#[test]
fn a_folder_gives_one_set_of_tables_without_its_bad_logs_and_with_names_as_text() {
    let desk = Desk::new();
    let player = "((r 3) 2 0x1 10 -5.5 0.1 0 90 -30 (v h 60) (s 8000 1 1 130600) (c 0 0 0 0 0 0 0 0 0 0 0))";
    let start =
        format!("ULG5\n(playmode 7 play_on)\n(team 7 NA =cmd|x,y 1 0)\n(show 7 ((b) 1.5 -2 0.25 0) {player})\n");
    fs::write(desk.path().join("a.rcg"), format!("{start}(show x)\n")).unwrap();
    fs::write(desk.path().join("b.rcg"), &start).unwrap();
    let result = json(&desk.run("export . --out tables --json", &[]));
    assert_eq!(result["rows"], json(r#"{"logs.csv": 1, "ball.csv": 1, "players.csv": 1, "events.csv": 2}"#));
    for (table, body) in [
        ("logs", "1,1,./b.rcg,'NA,\"'=cmd|x,y\",1,0,7,0\n"),
        ("ball", "1,7,0,play_on,1.5,-2,0.25,0,1,0\n"),
        ("players", "1,7,0,r,\"'=cmd|x,y\",3,0,2,10,-5.5,0.1,0,90,-30,60,8000,1,1,130600\n"),
        ("events", "1,7,0,goal,other,l,'NA,,,1.5,-2,,\n1,7,0,mode,play_on,,,,,1.5,-2,,\n"),
    ] {
        assert_eq!(desk.read(&format!("tables/{table}.csv")).split_once('\n').unwrap().1, body);
    }
    assert!(desk.refusal(1, "export a.rcg --out tables", &[]).contains("a.rcg:5"));
    assert_eq!((rows(&desk, "ball").len(), fs::read_dir(desk.path().join("tables")).unwrap().count()), (1, 5));
    fs::remove_file(desk.path().join("tables/abc2-export.sha256")).unwrap();
    desk.run("export b.rcg --out tables", &[]);
    fs::write(desk.path().join("tables/players.csv"), desk.read("tables/players.csv") + "my note\n").unwrap();
    assert!(desk.refusal(1, "export b.rcg --out tables", &[]).contains("players.csv has been changed"));
}

#[test]
fn decisions_come_with_a_trace_and_go_with_it() {
    let desk = Desk::new();
    desk.run("match --trace --seed 1 --out out", &[]);
    desk.run("export out --out tables", &[]);
    let decisions = rows(&desk, "decisions");
    let chosen = decisions.iter().find(|row| [&row["side"], &row["player"], &row["cycle"]] == ["r", "7", "5"]).unwrap();
    let explained = desk.run("explain out/logs/00001/game.rcg --player r7 --cycle 5", &[]);
    assert!(chosen["command"].starts_with('(') && explained.contains(&chosen["command"]), "{explained}");
    assert!(chosen["team"] == "builtin-2" && !chosen["skill"].is_empty() && explained.contains(&chosen["skill"]));

    assert!(desk.refusal(1, "export out --out tables --trace", &[RELEASED_TRACE]).contains("of another match"));
    desk.run("export out --out tables --trace out/logs/00001/game.traces/l11.trace", &[]);
    assert!(rows(&desk, "decisions").iter().all(|row| row["player"] == "11"));
    fs::remove_dir_all(desk.path().join("out/logs/00001/game.traces")).unwrap();
    desk.run("export out --out tables", &[]);
    assert!(!desk.path().join("tables/decisions.csv").exists());
}
