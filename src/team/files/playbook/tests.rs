use std::path::Path;

use super::{Change, Conclusion};
use crate::fuzzing::fuzz;
use crate::team::files::tests::{assert_one_error, try_layer};
use crate::team::files::{Files, FormationSlot, LAYER_FILE, Team, Tunable};

const STATIC: &str = "Formation Static\n1 A -50 0\n2 B -9 1\n3 B -9 2\n4 B -9 3\n5 B -9 4\n6 B -9 5\n7 B -9 6\n\
                      8 B -9 7\n9 B -9 8\n10 B -9 9\n11 B -9 10\n";

fn layer(text: &str) -> Team {
    try_layer(text, &[]).unwrap()
}

fn has_rule(team: &Team, number: u8, start: &str) -> bool {
    team.role(number).playbook.rules.iter().any(|rule| rule.text.starts_with(start))
}

/// How far `condition` holds for these inputs. Any other is unknown.
fn strength(condition: &str, inputs: &[(&str, f64)]) -> f64 {
    let team = layer(&format!("* Rules\nif {condition} => Pass is Up"));
    let playbook = team.role(7).playbook();
    let value =
        |source: usize| inputs.iter().find(|(name, _)| *name == playbook.sources[source].1).map_or(f64::NAN, |it| it.1);
    playbook.rules.last().unwrap().condition.strength(&mut |source| Some(value(source)))
}

#[test]
fn conditions_take_labels_numbers_names_and_other_inputs() {
    let inputs =
        [("Ball_X", 26.0), ("Pass.Receiver", 9.0), ("Pass.Target_X", 30.0), ("Mode", 5.0), ("Last_Passer", 9.0)];
    for (condition, expected) in [
        ("Ball_X is High", 0.5),
        ("Ball_X is not High", 0.5),
        ("Ball_X > 26", 0.0),
        ("Ball_X>=26", 1.0),
        ("Ball_X is below 26.5", 1.0),
        ("Ball_X is not over 20", 0.0),
        ("Pass.Receiver is 9", 1.0),
        ("Pass.Receiver != 9", 0.0),
        ("Pass.Receiver is 7 or 8 or 9", 1.0),
        ("Pass.Receiver is not 7, 9", 0.0),
        ("Pass.Receiver is 7 or Ball_X is High", 0.5),
        ("Pass.Receiver is 7 or 9 & Ball_X is Deep", 0.0),
        ("pass.receiver is left_winger", 1.0),
        ("Pass.Receiver is Last_Passer", 1.0),
        ("Pass.Target_X > Ball_X", 1.0),
        ("Pass.Target_X <= Ball_X", 0.0),
        ("Mode is Our_Kick_In or Our_Corner", 1.0),
        ("Stamina < 0.5 or not Stamina < 0.5 or Stamina < Ball_X or not Stamina < Ball_X", 0.0),
    ] {
        assert_eq!(strength(condition, &inputs), expected, "{condition}");
    }
}

#[test]
fn conclusions_add_set_and_choose() {
    let rules = "* Outputs\n{ Pass  Up 0.7 }\n* Rules\nalways => Pass is Up & Dribble down 0.2 & Hold is Forbidden\n\
                 and Width is Wide & Shift is -3 & Line_Height up by 4 & Loss_Aversion is Low & Formation is defence";
    let team = layer(rules);
    let found = team.role(1).playbook.rules.last().unwrap().conclusions.iter().map(|conclusion| match *conclusion {
        Conclusion::Weight { amount, .. } => format!("{amount:?}"),
        Conclusion::Parameter { change, .. } => format!("{change:?}"),
        other => format!("{other:?}"),
    });
    let expected =
        ["Some(0.7)", "Some(-0.2)", "None", "To(1.25)", "To(-3.0)", "By(4.0)", "Toward(-0.4)", "Formation(0)"];
    assert_eq!(found.collect::<Vec<_>>(), expected);
    let term = crate::team::vocabulary::Term::new("", crate::team::vocabulary::Unit::Metres, (0.0, 10.0), "");
    let at_half = [Change::To(6.0), Change::By(30.0), Change::Toward(0.5), Change::Toward(-1.0)];
    assert_eq!(at_half.map(|change| change.applied(2.0, 0.5, &term)), [4.0, 10.0, 4.0, 1.0]);
}

#[test]
fn a_mistake_gets_one_error_with_its_line_and_the_nearest_name() {
    for (text, cause) in [
        ("* Rules\nif Bal_X is Deep => Pass is Up", "no input called `Bal_X`; did you mean `Ball_X`?"),
        ("* Rules\nif Pass.Reciever is 9 => Pass is Up", "did you mean `Receiver`?"),
        ("* Rules\nif Receiver is 9 => Pass is Up", "say whose, as in `Pass.Receiver`"),
        ("* Rules\nif Ball_Y is Lefft => Pass is Up", "only Left, Centre, Right; did you mean `Left`?"),
        ("* Rules\nif Number is 12 => Pass is Up", "from 1 to 11"),
        ("* Rules\nif Ball_X is 20 => Pass is Up", "write `<` or `>`"),
        ("* Rules\nif Pass.Chance > 80 => Pass is Up", "from 0 to 1 (chance)"),
        ("* Rules\nif Ball_X > 0 => Pas is Up", "did you mean `Pass`?"),
        ("* Rules\nif Ball_X > 0 => Pass is Strongly_Upp", "did you mean `Strongly_Up`?"),
        ("* Rules\nif Ball_X > 0 => Pass is 0.5", "write `Pass up 0.5`"),
        ("* Rules\nif Ball_X > 0 => Pass.Receiver is 9", "if Pass.Receiver is ... => Pass is Up"),
        ("* Rules\nif Ball_X > 0 => Mark_Radius is 99", "must be from 0 to 30"),
        ("* Rules\nif Ball_X > 0 => Formation is low_blok", "did you mean `low_block`?"),
        ("* Rules\nif Ball_X > 0 => Prefers_Speed is High", "read once, before the match"),
        ("* Rules\nif Pass_Edge is Better => Loss_Aversion is High", "cannot decide `Loss_Aversion`"),
        ("* Rules\nif Home_Distance is Far => Formation is low_block", "cannot decide `Formation`"),
        ("* Rules\nif Pass.Chance is Good => Width is Wide", "cannot decide `Width`"),
        ("* Rules\nif Ball_X > 0 Pass is Up", "expected `=>`, found `Pass`"),
        ("* Rules\nMine: always => Hold is Up Mine: always => Pass is Up", "already has a rule called `Mine`"),
        ("* Remove\nChasse", "did you mean `Chase`?"),
        ("* Replace\nChasse: always => Pass is Up", "did you mean `Chase`?"),
        ("* Parameters\nDefendors: Width 1", "did you mean `Defenders`?"),
        ("* Parameters\nWidht 1", "did you mean `Width`?"),
        ("* Skills\n9: Lerk 1", "no skill called `Lerk`"),
        ("* Roles\n1 keeper.adl", "cannot find `keeper.adl`"),
        ("* Inputs\n{ Bal_X Deep 0 0 1 1 }", "did you mean `Ball_X`?"),
    ] {
        assert_one_error(try_layer(text, &[]), LAYER_FILE, 4, cause);
    }
}

#[test]
fn what_can_have_no_effect_gets_a_warning() {
    for (text, cause) in [
        ("* Rules\nif Ball_X > 10 & Ball_X is Our_Half => Pass is Up", "can never fire"),
        ("* Rules\nif Number is 9 & Number is 10 => Pass is Up", "can never fire"),
        ("* Rules\nalways => Look_for_Team_mate is Up", "no role that reads this rule can use it"),
        ("* Rules\nalways => Pass is Up\nalways => Pass is Up", "doubles its effect"),
        ("* Inputs\n{ Ball_X Odd 0 0 1 1 }", "no rule uses the label `Odd`"),
        ("* Parameters\n9: Width 1.2\nWidth 1.1", "later lines set the same"),
    ] {
        let team = layer(text);
        assert!(
            matches!(team.warnings(), [warning] if warning.cause().contains(cause)),
            "{text}: {:?}",
            team.warnings()
        );
    }
}

#[test]
fn a_layer_changes_only_what_it_names() {
    let text = "* Parameters\nWidth 1.1\nDefenders, 6, Centre_Forward: Width 0.5\n* Formations\nForwards: corner flat.conf\n\
                * Skills\n9: Pass 7\n9: Look_for_Team_mate 0.1\n* Remove\nLeave_It, game.tactics\n\
                * Replace\nChase: always => Go_Ball is Up\n* Rules\nMine: always => Pass is Up";
    let (team, builtin) = (try_layer(text, &[("flat.conf", STATIC)]).unwrap(), Team::builtin().unwrap());
    assert_eq!(team.warnings(), []);
    let changed = |number: u8| {
        let pairs = team.role(number).parameters.0.iter().zip(&builtin.role(number).parameters.0);
        pairs.filter(|(new, old)| new != old).map(|(new, _)| *new).collect::<Vec<_>>()
    };
    assert_eq!([1, 2, 6, 7, 11].map(changed), [[1.1], [0.5], [0.5], [1.1], [0.5]]);
    assert_eq!(
        [8, 9]
            .map(|number| team.role(number).formation(FormationSlot::Corner).is_some_and(|it| team.owns(it.source()))),
        [false, true]
    );
    let nine = team.role(9).definition();
    assert!(
        nine.skills.iter().any(|skill| skill.name.is("Pass") && skill.priority.value == 7.0 && !skill.needs.is_empty())
    );
    assert_eq!(nine.initial_skills.len(), 2);
    let rules = ["Close_Down:", "Leave_It:", "Protect_A_Lead:", "Chase: always", "Mine:"];
    assert_eq!(rules.map(|rule| has_rule(&team, 9, rule)), [true, false, false, true, true]);
    assert_eq!(rules.map(|rule| has_rule(&team, 1, rule)), [false, false, false, false, true]);
    assert_eq!(team.motor_map(), builtin.motor_map());
}

#[test]
fn a_layer_on_a_folder_is_whole_when_copied_and_a_circle_is_refused() {
    let top = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| {
        std::fs::create_dir_all(top.path().join(name)).unwrap();
        std::fs::write(top.path().join(name).join(LAYER_FILE), text).unwrap();
    };
    let released = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/release-1/team");
    write("low", &format!("* Extends\n{}\n* Rules\nLow: if Ball_X > 3 => Pass up 0.2", released.display()));
    write("high", "* Extends\n../low\n* Rules\nHigh: if Ball_X > 5 => Mark_Radius is 20");
    let team = Team::load(&top.path().join("high")).unwrap();
    team.write(&top.path().join("copy")).unwrap();
    std::fs::remove_dir_all(top.path().join("low")).unwrap();
    for copy in [Team::from_files(team.files()), Team::load(&top.path().join("copy"))].map(Result::unwrap) {
        assert!(
            has_rule(&copy, 9, "Low:")
                && has_rule(&copy, 9, "High:")
                && !copy.role(9).definition.rules().rules().is_empty()
        );
        assert_eq!((copy.fingerprint(), copy.warnings()), (team.fingerprint(), &[][..]));
    }
    assert!(Team::load(&top.path().join("high")).unwrap_err().to_string().contains("there is no folder `../low`"));
    write("low", "* Extends\n../high");
    assert!(Team::load(&top.path().join("high")).unwrap_err().to_string().contains("in a circle"));
}

#[test]
fn the_tuner_reaches_a_layers_own_numbers() {
    let team = layer(
        "* Parameters\nWidth 1.1\n* Rules\nif Ball_X > 12 & Number is 9 => Pass up 0.2 & Shift is 4 & Use_Radio is 0",
    );
    let tunables = team.tunables();
    assert_eq!(
        tunables.iter().map(Tunable::first).map(|number| number.value).collect::<Vec<_>>(),
        [1.1, 12.0, 0.2, 4.0]
    );
}

#[test]
fn fuzz_layers() {
    let sample = "* Extends\nbuiltin\n* Parameters\n9, Defenders: Width 1.2\n* Skills\n9: Pass 7 Hold\n* Formations\nx flat.conf\n\
                  * Inputs\n{ Ball_X, Pass.Gain Odd 0 1 2 3 }\n* Outputs\n{ Pass Up 1 }\n* Remove\nLeave_It\n* Replace\n\
                  Chase: always => Go_Ball up 2\n* Rules\n{ A: if not (Ball_X is Odd or Deep) & Pass.Gain >= Ball_X => Pass is Up\n\
                  if Number is 9, 10 => Formation is x & Width down by 0.1 & Receive.Purge is Yes }";
    fuzz(&[sample], |bytes| {
        let text = String::from_utf8_lossy(bytes).into_owned();
        match Team::from_files(&Files::from([(LAYER_FILE.into(), text), ("flat.conf".into(), STATIC.into())])) {
            Ok(team) => {
                assert!(team.roles().iter().all(|role| role.parameters.0.iter().all(|value| value.is_finite())))
            }
            Err(error) => assert!(error.problems().iter().any(|problem| !problem.is_warning())),
        }
    });
}
