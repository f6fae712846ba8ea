use crate::team::files::tests::{stored, try_layer};
use crate::team::files::{Files, Team};

/// A file, the text to replace (none, to add at the end), and the new text.
type Edit<'a> = (&'a str, &'a str, &'a str);

const WINGER: &str = "players/left-winger.adl";
const FORWARD: &str = "players/shared/forward.adl";
const COMMON: &str = "heuristics/common.heuristics";
const OUTFIELD: &str = "heuristics/outfield.heuristics";
const MINE: &str = "heuristics/mine.heuristics";
const TIRED: &str = "* Inputs\n{ Stamina\nLow -1 0 0.3 0.4 }\n* Outputs\n{ Mark\nDown -2 -1 -1 0 }\n\
                     * Rules\nif Stamina is Low => Mark is Down\n";

fn warnings(files: &Files, edits: &[Edit]) -> Vec<String> {
    let mut files = files.clone();
    for &(file, old, new) in edits {
        let text = files.entry(file.into()).or_default();
        assert!(text.contains(old), "{file} lacks {old}");
        *text = if old.is_empty() { format!("{text}{new}") } else { text.replacen(old, new, 1) };
    }
    Team::from_files(&files).unwrap().warnings().iter().map(ToString::to_string).collect()
}

#[test]
fn an_edit_that_spoils_a_team_or_does_nothing_gets_one_warning_at_its_line() {
    let rule = |text| (OUTFIELD, "* Throw a leg at a shot.", text);
    let above_include = |text| (WINGER, "* Include", text);
    let own_rules = (FORWARD, "", "* Heuristic definition\noutfield.heuristics\nmine.heuristics");
    let with_mine = |old, new| vec![own_rules, (MINE, "", TIRED), (MINE, old, new)];
    let cases: Vec<(Vec<Edit>, &str, &str)> = vec![
        (
            vec![(MINE, "", TIRED), (FORWARD, "", "* Heuristic definition\nmine.heuristics")],
            "forward.adl:18",
            "replaces the inherited outfield.heuristics, so no rule is left for Pass",
        ),
        (vec![(FORWARD, "", "* Initial Skill\nMark")], "forward.adl:18", "the role loses Win_Match"),
        (vec![(FORWARD, "", "* Skills\nWin_Match 8")], "forward.adl:18", "replaces the needs of"),
        (vec![above_include("* Parameters\nRoam_Radius 20\n* Include")], "winger.adl:8", "include on line 10"),
        (vec![above_include("* Skills\nDribble 3\n* Include")], "winger.adl:8", "outfield.adl:22 overrides it"),
        (vec![above_include("* Formations\ndefense attack.conf\n* Include")], "winger.adl:8", "no effect"),
        (vec![above_include("* Number\n9\n* Include")], "winger.adl:6", "gives the number again"),
        (
            vec![("players/shared/a.adl", "", "* Parameters\nLine 2"), (WINGER, "forward.adl", "a.adl\nforward.adl")],
            "a.adl:2",
            "is read later",
        ),
        (
            vec![(OUTFIELD, "* Include", "* Inputs\n{ Tackle_Chance Good 0.2 0.3 1 2 }\n* Include")],
            "outfield.heuristics:4",
            "common.heuristics:29 overrides it",
        ),
        (vec![(COMMON, "0.57 0.72 1 2", "57 72 100 200")], "common.heuristics:29", "is from 0 to 1"),
        (with_mine("-1 0 0.3 0.4", "-1 0 30 40"), "mine.heuristics:3", "always holds"),
        (with_mine("-2 -1 -1 0", "-1 0 0 1"), "mine.heuristics:8", "centred on 0"),
        (with_mine("{ Mark\n", "{ Mark, Cover\n"), "mine.heuristics:5", "no rule uses `Cover`"),
        (vec![(OUTFIELD, "Yes 0 1 1 2", "Yes -2 -1 -1 0")], "outfield.heuristics:35", "acts above 0"),
        (vec![rule("if Race_Margin is Won & Race_Margin is Lost => Block is Up")], "heuristics:31", "never fire"),
        (vec![rule("if Has_Ball is Yes & Has_Ball is No => Block is Up")], "heuristics:31", "never fire"),
        (vec![rule("if Ball_Distance is Near & Team_Lead is First => Go_Ball is Up")], "heuristics:31", "repeats"),
        (vec![rule("if Block_Lead is Best => Block is Down")], "heuristics:31", "pull against"),
        (vec![rule("if Block_Lead is Best => Come_Out is Up")], "heuristics:31", "has `Come_Out` under"),
        (vec![("heuristics/common.heuristics.txt", "", TIRED)], "txt:1", "reads heuristics/common.heuristics instead"),
        (vec![("formations/atack.conf", "", "Formation Static")], "atack.conf:1", "never read"),
        (vec![("players/sweeper.ald", "", "* Skills")], "sweeper.ald:1", "must end in `.adl`"),
        (vec![(WINGER, "-1 -22", "-1 -220")], "winger.adl:4", "off the pitch"),
        (vec![(WINGER, "-1 -22", "10 -22")], "winger.adl:4", "in its own half"),
        (vec![(WINGER, "Left_Winger", "second keeper")], "winger.adl:4", "only number 1 may catch"),
        (vec![("players/goalie.adl", "Everyone: Receive", "9: Catch")], "goalie.adl:26", "`9` has no Catch"),
    ];
    let team = stored("release-1/team");
    for (edits, place, cause) in cases {
        let found = warnings(team.files(), &edits);
        let is_right = |warning: &String| warning.contains(&format!("{place}: warning")) && warning.contains(cause);
        assert!(found.len() == 1 && is_right(&found[0]), "{edits:?}: {found:#?}");
    }
}

#[test]
fn the_released_team_and_deliberate_edits_get_no_warning() {
    let team = stored("release-1/team");
    assert_eq!(team.warnings(), []);
    let copy = &team.files()[OUTFIELD];
    let edits: [&[Edit]; 5] = [
        &[(MINE, "", TIRED), (FORWARD, "", "* Heuristic definition\noutfield.heuristics\nmine.heuristics")],
        &[(MINE, "", copy), (FORWARD, "", "* Heuristic definition\nmine.heuristics")],
        &[(FORWARD, "", "* Skills\nPass 2.5\n* Formations\ndefence attack.conf")],
        &[(OUTFIELD, "* Outputs", "{ Tackle_Chance Good 0.2 0.3 1 2 }\n* Outputs")],
        &[("players/README.md", "", "Our roles."), ("heuristics/common.heuristics~", "", TIRED)],
    ];
    for edits in edits {
        assert_eq!(warnings(team.files(), edits), [""; 0]);
    }
}

#[test]
fn a_very_long_condition_is_still_judged() {
    let warnings = |tests: String| {
        let team = try_layer(&format!("* Rules\nif {tests} => Pass is Up\n"), &[]).unwrap();
        team.warnings().iter().map(|warning| warning.cause().to_owned()).collect::<Vec<_>>()
    };
    let above: String = (0..20_000).map(|step| format!("Ball_X > {} & ", f64::from(step) / 1000.0)).collect();
    assert_eq!(warnings(format!("{above} (Ball_X < 3 or not Ball_X < 40)")), [""; 0]);
    assert!(warnings(format!("{above} (Ball_X < 3 or Ball_X < 19.9)"))[0].contains("can never fire"));
}
