//! Help, completions, colour, plots, and names that try to be more than text.

use serde_json::Value;

use crate::harness::{Folder, Run};

fn commands(folder: &Folder) -> Vec<String> {
    let help = folder.answer("--help");
    let lines = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    let names = lines.filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    let names = Vec::from_iter(names.filter(|name| !["", "help"].contains(name)).map(String::from));
    assert!(names.contains(&"solve".into()), "{help}");
    names
}

#[test]
fn every_command_has_examples_that_run_and_give_json() {
    let folder = Folder::new();
    for (name, example) in [
        ("A.mtx", "hilbert.mtx"),
        ("M.mtx", "hilbert.mtx"),
        ("b.mtx", "hilbert.b.mtx"),
        ("guess.mtx", "hilbert.b.mtx"),
        ("Q.mtx", "queue.mtx"),
        ("model.mps", "bakery.mps"),
    ] {
        folder.write(name, &folder.read(example));
    }
    folder.write("data.csv", "x,y\n1,2\n2,3\n3,5\n4,9\n");
    folder.write("f.txt", "-1\n0\n1\n");
    folder.write("g.txt", "1\n1\n");
    for command in commands(&folder) {
        let help = folder.answer(&format!("{command} --help"));
        let (_, examples) = help.split_once("Examples:\n").unwrap_or_else(|| panic!("{help}"));
        let examples =
            Vec::from_iter(examples.lines().filter_map(|line| line.strip_prefix("  linspace ")));
        for example in &examples {
            assert!(example.starts_with(&command), "{example}");
            folder.answer(example);
        }
        // What is left without the file that it writes.
        let plain = examples[0].split(" -o ").next().unwrap().trim_end_matches(" data.mtx");
        let printed = folder.answer(&format!("{plain} --json"));
        assert!(
            serde_json::from_str::<Value>(&printed).is_ok_and(|json| json.is_object()),
            "{printed}"
        );
    }
}

#[test]
fn completions_know_every_command() {
    let folder = Folder::new();
    let commands = commands(&folder);
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = folder.answer(&format!("completions {shell}"));
        assert!(
            commands.iter().all(|command| script.contains(command)) && script.contains("modulus")
        );
    }
}

#[test]
fn no_color_wins() {
    let folder = Folder::new();
    for arguments in ["--help", "solve --wrong"] {
        let has_colour = |no_color| {
            let mut command = folder.command(arguments);
            let output =
                command.env("CLICOLOR_FORCE", "1").env("NO_COLOR", no_color).output().unwrap();
            [output.stdout, output.stderr].concat().contains(&0x1b)
        };
        assert_eq!((has_colour(""), has_colour("1")), (true, false));
    }
}

#[test]
fn the_plot_shows_the_entries_and_the_blocks() {
    let folder = Folder::new();
    let paths = |table: &str| {
        folder.write("a", table);
        folder.answer("info a --plot a.svg");
        let picture = folder.read("a.svg");
        Vec::from_iter(
            picture.split(" d=\"").skip(1).map(|rest| rest.split('"').next().unwrap().to_owned()),
        )
    };
    // Rows 1 and 3 make a block with the last two columns, and row 2 then gives the first.
    let expected = [
        "M1 0h2v1h-2zM0 1h2v1h-2zM1 2h2v1h-2z",
        "M0 0h2v1h-2zM0 1h2v1h-2zM0 2h1v1h-1zM2 2h1v1h-1z",
        "M0 0H2V2H0zM2 2H3V3H2z",
    ];
    assert_eq!(paths("0,2,1\n5,7,0\n0,1,3"), expected);
    assert_eq!(paths("0,2,1"), ["M1 0h2v1h-2z"]);
    assert_eq!(paths("0 0 M\n0 0 0"), ["", "", ""]);
    assert_eq!(paths("1000000 1000000 M\n1000000 1 5\n0 0 0"), ["M0 399h1v1h-1z"]);
    folder.run("info a --plot x -o x").fails(2, &["a place of their own"]);
}

#[test]
fn names_in_a_table_stay_text() {
    let folder = Folder::new();
    let names = ["=1+1", "a\tb\nc", "\x1b[2J\u{202e}", "\"\\"];
    let header = names.map(|name| format!("\"{}\",", name.replace('"', "\"\""))).concat();
    folder.write("t", &format!("{header}y\n1,0,0,0,1\n0,1,0,0,2\n0,0,1,0,3\n0,0,0,1,4\n"));
    let arguments = "regress t --response Y --no-intercept";
    let printed = folder.answer(arguments);
    let terms = Vec::from_iter(
        printed.lines().skip(1).take(4).map(|line| line.split('\t').next().unwrap()),
    );
    assert_eq!(terms, ["'=1+1", r"a\tb\nc", r"\u{1b}[2J\u{202e}", "'\"\\"]);
    let json: Value = serde_json::from_str(&folder.answer(&format!("{arguments} --json"))).unwrap();
    assert_eq!([0, 1, 2, 3].map(|k| json["terms"][k]["term"].as_str().unwrap()), names);
}

#[cfg(unix)]
#[test]
fn the_name_of_a_file_stays_text() {
    let (folder, name) = (Folder::new(), "<b>&\x1b[2J");
    folder.write(name, &folder.read("singular.mtx"));
    let run = |command| Run::from(folder.command(command).arg(name).output().unwrap());
    run("solve").fails(1, &[r"<b>&\u{1b}[2J: "]);
    run("info --plot a.svg").answer();
    let picture = folder.read("a.svg");
    assert!(picture.contains(r"&lt;b&gt;&amp;\u{1b}[2J") && !picture.contains("<b>"), "{picture}");
}
