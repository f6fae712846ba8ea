use std::path::Path;

use super::{Error, Files, FormationSlot, LAYER_FILE, Loader, Team, Tunable, Written, folder};
use crate::engines::fuzzy::Evaluator;
use crate::fuzzing::fuzz;
use crate::soccer::geometry::Vector;
use crate::team::vocabulary::{Term, Unit, Vocabulary};
use crate::text::{FileSet, decode};

const GOALIE_ADL: &str = include_str!("../../../tests/fixtures/goalie/goalie.adl");
const GOALIE_RULES: &str = crate::engines::fuzzy::tests::GOALIE;
const PASS: usize = 1;

const SHARED: &str = "* Format version\n1\n* Skills\nRun 0.5\nPass 0.7\nWin 1 Run\n* Initial Skill\nWin\n\
                      * Skills of team-mates\nEveryone: Pass\n* Parameters\nPace 60 # of 100\nCare 0.5\n\
                      * Formations\nattack line.conf\ndefence line.conf\n* Heuristic definition\nall.heuristics\n";
const RULES: &str = "* Inputs\n{ DB\nNear 0 0 5 10\nFar 5 10 50 50 }\n* Outputs\n{ Run, Pass\nUp 2 1.5 0.5 0 }\n\
                     * Rules\nif DB is Near or DB is Far => Run is Up & Pass is Up\n";

/// A small one, so that these tests do not change with the shipped team.
fn vocabulary() -> Vocabulary {
    Vocabulary {
        skills: ["Run", "Pass", "Win", "Rest"].map(|name| Term::skill(name, "")).into(),
        inputs: vec![Term::new("Ball_Distance", Unit::Metres, (0.0, 50.0), "").also(&["DB"])],
        features: Vec::new(),
        parameters: vec![
            Term::new("Pace", Unit::Number, (0.0, 100.0), "dash power"),
            Term::new("Care", Unit::Share, (0.0, 1.0), ""),
        ],
    }
}

fn role_file(name: &str, rest: &str) -> String {
    format!("* Initial parameters\n-10 5 0 2 {name}\n* Include\nshared/all.adl\n{rest}")
}

/// Players a to j, and z who keeps goal.
fn files() -> Files {
    let line: String = (1..=11).map(|number| format!("{number} Role -20.5 {}\n", number - 6)).collect();
    let mut files: Files =
        ('a'..='j').map(|name| (format!("players/{name}.adl"), role_file(&format!("field {name}"), ""))).collect();
    files.insert("players/z.adl".into(), role_file("Goal Keeper", "* Parameters\nPace 90\n* Skills\nRun 0.25"));
    files.insert("players/shared/all.adl".into(), SHARED.into());
    files.insert("heuristics/all.heuristics".into(), RULES.into());
    files.insert("formations/line.conf".into(), format!("Formation Static\n{line}"));
    files
}

fn load(files: &Files, builtin: Option<&Team>) -> Result<Team, Error> {
    let file_set = FileSet::in_memory("", files.iter().map(|(path, text)| (path.as_str(), text.as_str())));
    Loader::new(file_set, &vocabulary(), builtin).team()
}

fn edited(edits: &[(&str, &str)]) -> Result<Team, Error> {
    let builtin = load(&files(), None).unwrap();
    let mut files = files();
    for (old, new) in edits {
        let text = files.values_mut().find(|text| text.contains(old)).expect(old);
        *text = text.replace(old, new);
    }
    load(&files, Some(&builtin))
}

/// A layer over the built-in team, with `others` of its files. Its own text starts on line 3.
pub(super) fn try_layer(text: &str, others: &[(&str, &str)]) -> Result<Team, Error> {
    let others = others.iter().map(|&(path, text)| (path.into(), text.into()));
    Team::from_files(&others.chain([(LAYER_FILE.into(), format!("* Extends\nbuiltin\n{text}"))]).collect())
}

/// A frozen team, so that line numbers do not move with the shipped one.
pub(super) fn stored(folder: &str) -> Team {
    Team::load(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(folder)).unwrap()
}

#[track_caller]
pub(super) fn assert_one_error(loaded: Result<Team, Error>, file: &str, line: usize, cause: &str) {
    let error = loaded.expect_err(cause);
    let [problem] = error.problems() else { panic!("{cause}: {error}") };
    assert!(
        (problem.file(), problem.line()) == (file, Some(line)) && problem.cause().contains(cause),
        "{cause}: {error}"
    );
}

fn warnings(team: &Team) -> String {
    team.warnings().iter().map(|warning| format!("{warning}\n")).collect()
}

#[test]
fn a_team_has_numbers_parameters_formations_and_yellow_pages() {
    let team = edited(&[("field j", "field j\n* Number\n3")]).unwrap();
    assert_eq!(warnings(&team), "");
    assert_eq!([1, 2, 3, 4].map(|number| team.role(number).name()), ["Goal Keeper", "field a", "field j", "field b"]);
    assert_eq!(
        (&team.role(1).parameters().0[..], &team.role(2).parameters().0[..]),
        (&[90.0, 0.5][..], &[60.0, 0.5][..])
    );
    let role = team.role(4);
    assert_eq!((role.home(), role.definition().tolerance()), (Vector::new(-10.0, 5.0), 2.0));
    assert_eq!(role.formation(FormationSlot::Attack).unwrap().positions(Vector::ZERO)[3], Vector::new(-20.5, -2.0));
    assert!(role.formation(FormationSlot::KickOff).is_none());
    assert_eq!(role.agenda::<()>().who_can(PASS), [1, 2, 3, 5, 6, 7, 8, 9, 10, 11]);
    let team = edited(&[("Everyone:", "FIELD_C, z, 9:")]).unwrap();
    assert_eq!(team.role(2).agenda::<()>().who_can(PASS), [4, 9, 1]);
}

#[test]
fn a_role_keeps_its_places_and_parameters_in_another_shirt() {
    let team = edited(&[]).unwrap().with_shirts_swapped(1, 4);
    let place = |number: u8| {
        team.role(number).formation(FormationSlot::Attack).unwrap().positions(Vector::ZERO)[usize::from(number) - 1].y
    };
    assert_eq!([1, 2, 4].map(|number| team.role(number).name()), ["field c", "field a", "Goal Keeper"]);
    assert_eq!(([1, 2, 4].map(place), team.role(4).parameters().0[0]), ([-2.0, -4.0, -5.0], 90.0));
}

#[test]
fn what_a_team_leaves_out_comes_from_the_builtin_team() {
    let team = edited(&[("Pace 60", ""), ("Pace 90", "Care 1")]).unwrap();
    assert_eq!(
        (&team.role(1).parameters().0[..], &team.role(2).parameters().0[..]),
        (&[90.0, 1.0][..], &[60.0, 0.5][..])
    );
    let mut without_keeper = files();
    without_keeper.remove("players/z.adl");
    let team = load(&without_keeper, Some(&team)).unwrap();
    assert_eq!(team.role(1).name(), "Goal Keeper");
    assert!(warnings(&team).contains("no file plays number 1; built-in roles fill in"));
    assert!(load(&without_keeper, None).is_err());
}

#[test]
fn errors_in_every_file_come_at_once_and_once_each() {
    let edits = [
        ("Pace 60", "Pace 160"),
        ("Care 0.5", "Cre 0.5"),
        ("{ DB", "{ DB, Ball_Distanse"),
        ("3 Role -20.5", "3 Role west"),
        ("field a", "field a\n* Number\n1"),
        ("field b", "field b\n* Number\n12\n* Formations\natack line.conf\ndefence lime.conf"),
    ];
    let error = edited(&edits).unwrap_err();
    let found: Vec<_> = error.problems().iter().map(|it| (it.file(), it.line().unwrap(), it.cause())).collect();
    let expected = [
        ("formations/line.conf", 4, "expected a number, found `west`"),
        ("heuristics/all.heuristics", 2, "there is no input called `Ball_Distanse`; did you mean `Ball_Distance`?"),
        ("players/b.adl", 4, "a shirt number is a whole number from 1 to 11, not `12`"),
        ("players/b.adl", 7, "cannot find `lime.conf` beside this file or in formations/; did you mean `line.conf`?"),
        ("players/shared/all.adl", 12, "`Pace` must be from 0 to 100, not 160 (dash power)"),
        ("players/shared/all.adl", 13, "there is no parameter called `Cre`; did you mean `Care`?"),
        ("players/z.adl", 2, "number 1 is already played by players/a.adl"),
    ];
    assert_eq!(found, expected);
}

#[test]
fn what_is_likely_a_slip_gets_a_warning() {
    for (old, new, message) in [
        ("Pass 0.7", "Pass 0.7\nRest 0.1", "all.adl:6: warning: `Rest` can never be reached"),
        (" or DB is Far", "", "all.heuristics:4: warning: no rule uses the label `Far`"),
        ("Far 5 10", "Far 12 14", "no label of `DB` covers 10 to 12"),
        ("50 50", "30 40", "no label of `DB` covers 40 to 50"),
        (
            "Everyone: Pass",
            "Everyone, feild a: Pass",
            "called `feild a`, so it is never asked; did you mean `field a`?",
        ),
        ("attack line.conf", "attack line.conf\natack line.conf", "is never used; did you mean `attack`?"),
        ("Care 0.5", "Care 0.5\nCare 0.6", "`Care` is also set on line 13"),
        ("Run 0.25", "* End_of_File\nRun 0.25", "lines after `* End_of_File` are ignored"),
    ] {
        let team = edited(&[(old, new)]).unwrap();
        assert!(team.warnings().len() == 1 && warnings(&team).contains(message), "{new}: {}", warnings(&team));
    }
}

#[test]
fn every_tunable_number_can_be_rewritten_in_place() {
    let numbers = |team: &Team| -> Vec<Written> {
        let of = |tunable| match tunable {
            Tunable::Trapezoid { corners, .. } => corners.into(),
            Tunable::Position { point, mirror, .. } => {
                [Some(point.clone()), mirror.filter(|it| *it != point)].into_iter().flatten().flatten().collect()
            }
            other => vec![other.first().clone()],
        };
        team.tunables_in(&vocabulary()).into_iter().flat_map(of).collect()
    };
    let team = load(&files(), None).unwrap();
    let before = numbers(&team);
    assert_eq!(before.len(), 4 + 3 + 3 * 4 + 11 * 2, "priorities, parameters, corners and coordinates");
    let mut files = team.files().clone();
    let mut backwards = before.clone();
    backwards.sort_by_key(|number| std::cmp::Reverse(number.bytes.start));
    for number in backwards {
        files.get_mut(&number.file).unwrap().replace_range(number.bytes, &(number.value / 2.0).to_string());
    }
    let halved = load(&files, None).unwrap();
    assert!(numbers(&halved).iter().map(|number| number.value * 2.0).eq(before.iter().map(|number| number.value)));
    assert!(files["players/shared/all.adl"].contains("Pace 30 # of 100\n"));
    assert_ne!(halved.fingerprint(), team.fingerprint());
}

fn write_goalie(folder: &Path, save: impl Fn(&str) -> Vec<u8>) {
    std::fs::write(folder.join("goalie.adl"), save(&GOALIE_ADL.replace("goal keeper", "goal keeper José"))).unwrap();
    std::fs::write(folder.join("goalie.heuristics"), save(GOALIE_RULES)).unwrap();
}

fn assert_is_the_papers_goalie(team: &Team, number: u8) {
    let role = team.role(number);
    assert_eq!((role.name().to_lowercase(), role.home()), ("goal keeper josé".into(), Vector::new(-50.0, 0.0)));
    let priorities: Vec<f64> = role.definition().skills.iter().map(|skill| skill.priority.value).collect();
    assert_eq!(priorities, [1.0, 0.9, 0.8, 0.75, 0.6, 0.7]);
    let rules = role.definition().rules();
    assert!((Evaluator::new(rules).output(0, &mut |input| [12.0, 13.0][input]) - 0.0586).abs() < 1e-3);
}

#[test]
fn the_papers_goalie_loads_however_it_was_saved() {
    fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
        text.encode_utf16().flat_map(bytes).collect()
    }
    let ways: [fn(&str) -> Vec<u8>; 12] = [
        |text| text.into(),
        |text| format!("\u{feff}{text}").into(),
        |text| utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
        |text| utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
        |text| encoding_rs::WINDOWS_1252.encode(&text.replace(' ', "\u{a0}")).0.into(),
        |text| text.replace('\n', "\r\n").into(),
        |text| text.replace('\n', "\r").into(),
        |text| text.replace(' ', "\t").into(),
        |text| text.replace('\n', " \n\n  ").trim_end().into(),
        |text| text.to_uppercase().into(),
        |text| text.to_lowercase().into(),
        |text| text.replace('-', "−").replace("=>", "⇒").into(),
    ];
    let folder = tempfile::tempdir().unwrap();
    for save in ways {
        write_goalie(folder.path(), save);
        let team = Team::load(folder.path()).unwrap();
        assert_is_the_papers_goalie(&team, 1);
        assert_eq!(team.role(1).definition().yellow_pages.len(), 1);
        assert_eq!(team.role(9).name(), Team::builtin().unwrap().role(9).name());
    }
    assert_is_the_papers_goalie(&Team::load(&folder.path().join("goalie.adl")).unwrap(), 7);
}

#[test]
fn the_builtin_team_survives_writing_and_takes_the_papers_goalie() {
    let (builtin, folder) = (Team::builtin().unwrap(), tempfile::tempdir().unwrap());
    builtin.write(folder.path()).unwrap();
    assert!(builtin.write(folder.path()).unwrap_err().to_string().contains("is there already"));
    let players = folder.path().join("players");
    std::fs::write(players.join("._hidden.adl"), [0, 5, 22, 7]).unwrap();
    assert_eq!(Team::load(folder.path()).unwrap().fingerprint(), builtin.fingerprint());
    assert_eq!(Team::from_files(builtin.files()).unwrap().fingerprint(), builtin.fingerprint());

    std::fs::remove_file(folder.path().join(builtin.role(1).file.as_ref().unwrap())).unwrap();
    write_goalie(&players, |text| text.into());
    let map = std::fs::read_to_string(folder.path().join(folder::MOTOR_MAP)).unwrap();
    std::fs::write(folder.path().join(folder::MOTOR_MAP), "{}").unwrap();
    assert!(Team::load(folder.path()).unwrap_err().to_string().contains("motor-map.json"));
    std::fs::write(folder.path().join(folder::MOTOR_MAP), &map).unwrap();
    let team = Team::load(folder.path()).unwrap();
    assert_is_the_papers_goalie(&team, 1);
    // The paper's files say nothing of worth, so they get what has a default, and the rest from the built-in goalie.
    let [own, builtins] = [&team, &builtin].map(|team| &team.role(1).parameters().0);
    let differing = own.iter().zip(builtins).filter(|(own, other)| own != other).count();
    assert!((1..own.len() / 3).contains(&differing) && own.starts_with(&builtins[..10]), "{differing}");
    assert_eq!(team.motor_map().unwrap().to_json(), map);
}

#[test]
fn what_is_not_a_readable_team_is_refused_clearly() {
    let folder = tempfile::tempdir().unwrap();
    let error = |path: &Path| Team::load(path).unwrap_err().to_string();
    assert!(error(folder.path()).contains("not a team folder"));
    let file = folder.path().join("a.adl");
    assert!(error(&file).contains("no such file or folder"));
    std::fs::write(&file, vec![b' '; (2 << 20) + 1]).unwrap();
    assert!(error(&file).contains("larger than the limit of 2 MiB"));
    std::fs::write(&file, b"PK\x03\x04\0\0 a word processor's document").unwrap();
    assert!(error(&file).contains("not a text file"));
    std::fs::write(&file, b"*\0 \0a\0").unwrap();
    assert!(error(&file).contains("UTF-16 without a byte-order mark"));
}

#[test]
fn fuzz_team_folders() {
    let builtin = load(&files(), None).unwrap();
    let mut files = files();
    files.retain(|path, _| !path.ends_with(".adl") || path.contains("shared"));
    let role = role_file("keeper", &format!("* Number\n4\n{SHARED}* End_of_File"));
    let utf16 = format!("\u{feff}{role}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    fuzz(&[role.into_bytes(), utf16], |bytes| {
        files.insert("players/a.adl".into(), decode(bytes).unwrap_or_default());
        match load(&files, Some(&builtin)) {
            Ok(team) => {
                assert!(
                    team.roles().iter().map(|role| role.number()).eq(1..=11)
                        && !team.tunables_in(&vocabulary()).is_empty()
                )
            }
            Err(error) => assert!(error.problems().iter().any(|problem| !problem.is_warning())),
        }
    });
}

#[test]
fn the_shipped_teams_load_without_a_warning() {
    let examples = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/teams").read_dir().unwrap();
    let folders: Vec<_> = examples.map(|entry| entry.unwrap().path()).filter(|path| path.is_dir()).collect();
    assert!(folders.len() > 8 && Team::builtin().unwrap().warnings().is_empty());
    for folder in folders {
        let team = Team::load(&folder).unwrap();
        assert_eq!(team.warnings(), [], "{}", folder.display());
        assert_eq!(team.routines().iter().all(|routine| !routine.is_ours), folder.ends_with("no-set-pieces"));
    }
}
