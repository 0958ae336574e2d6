//! Signals, terminals, pipes, links and permissions.

use std::fs::{self, File, Permissions};
use std::io::{self, Read, Write};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::{Child, Command, Stdio};
use std::thread;
use std::time::Duration;

use nix::pty::{Winsize, openpty};
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use crate::harness::{Folder, Run};

#[track_caller]
fn interrupt(mut child: Child) {
    kill(Pid::from_raw(child.id() as i32), Signal::SIGINT).unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(130));
}

/// Writes a matrix that takes far longer to solve by products than any test waits.
fn write_slow_matrix(folder: &Folder, n: usize) {
    let rows: String =
        (1..=n).map(|i| format!("\n{i} {i} {}\n{i} {} 1", 1000 + i, i % n + 1)).collect();
    folder.matrix("slow", "coordinate", &format!("{n} {n} {}{rows}", 2 * n));
}

#[test]
fn ctrl_c_ends_a_run_that_waits_for_input() {
    let mut child =
        Folder::new().command("det -").current_dir("/").stdin(Stdio::piped()).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    // More than a pipe holds, so the program has started reading when this returns.
    input.write_all("% a comment\n".repeat(200_000).as_bytes()).unwrap();
    interrupt(child);
}

#[test]
fn ctrl_c_in_mid_result_keeps_the_old_file() {
    let folder = Folder::new();
    write_slow_matrix(&folder, 200);
    folder.write("x", "precious");
    let mut command = folder.command("solve slow --digits 1000000 --memory 64M -o x");
    let mut child = command.spawn().unwrap();
    let has_begun = |file: fs::DirEntry| {
        file.file_name().to_string_lossy().starts_with(".linspace-")
            && file.metadata().is_ok_and(|metadata| metadata.len() > 0)
    };
    let drafts = || fs::read_dir(folder.path(".")).unwrap().flatten().map(has_begun);
    while !drafts().any(|has_begun| has_begun) {
        assert_eq!(child.try_wait().unwrap(), None);
        thread::sleep(Duration::from_millis(1));
    }
    interrupt(child);
    assert!(!drafts().any(|has_begun| has_begun));
    assert_eq!(folder.read("x"), "precious");
}

#[test]
fn a_terminal_shows_the_stage_and_the_time_left() {
    let folder = Folder::new();
    write_slow_matrix(&folder, 4000);
    let mut command = folder.command("det slow --method wiedemann --threads 1");
    command.env_remove("NO_COLOR");
    let shown = screen_until(command, " left");
    // The determinant may come from the denominator of a solution.
    assert!(shown.contains("determinant [") || shown.contains("first pass ["), "{shown:?}");
}

/// Runs the command with a terminal for its messages, until it has shown the `awaited` text.
fn screen_until(mut command: Command, awaited: &str) -> String {
    let size = Winsize { ws_row: 24, ws_col: 80, ws_xpixel: 0, ws_ypixel: 0 };
    let terminal = openpty(&size, None).unwrap();
    let child = command.env("TERM", "xterm").stderr(terminal.slave).spawn().unwrap();
    drop(command);
    let (mut screen, mut shown, mut bytes) = (File::from(terminal.master), String::new(), [0; 256]);
    while !shown.contains(awaited) {
        let count = screen.read(&mut bytes).unwrap();
        assert_ne!(count, 0, "{shown:?}");
        shown += &String::from_utf8_lossy(&bytes[..count]);
    }
    interrupt(child);
    shown
}

#[test]
fn a_slow_input_shows_on_a_terminal() {
    let (reader, _writer) = io::pipe().unwrap();
    let folder = Folder::new();
    let mut command = folder.command("det -");
    command.stdin(reader);
    screen_until(command, "reading the input, ");
}

#[test]
fn a_slow_fallback_is_told_before_the_work() {
    let (folder, side) = (Folder::new(), 100);
    let n = side * side;
    let row = |i: usize| {
        let steps =
            [1, side, n - side, n - 1].map(|k| format!("\n{} {} 1", i + 1, (i + k) % n + 1));
        format!("\n{0} {0} 1000{1}", i + 1, steps.concat())
    };
    let rows = String::from_iter((0..n).map(row));
    folder.matrix("torus", "coordinate", &format!("{n} {n} {}{rows}", 5 * n));
    let shown = screen_until(folder.command("det torus --memory linear --threads 1"), " or more");
    assert!(shown.contains("note: the factors for lifting do not fit"), "{shown:?}");
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let (reader, writer) = io::pipe().unwrap();
    drop(reader);
    // More than a pipe holds, in case another test's child has the reader open for a moment.
    let arguments = "solve springs.mtx --digits 40000";
    let run = Run::from(Folder::new().command(arguments).stdout(writer).output().unwrap());
    assert_eq!((run.status, run.stderr.as_str()), (Some(0), ""));
}

#[test]
fn a_write_error_is_an_error() {
    let folder = Folder::new();
    for arguments in ["det range.mtx", "solve springs.mtx --digits 40000"] {
        let read_only = File::open(folder.path("range.mtx")).unwrap();
        let run = Run::from(folder.command(arguments).stdout(read_only).output().unwrap());
        run.fails(2, &["cannot write to standard output"]);
    }
}

/// Runs it under a limit of the shell's `ulimit`.
fn limited(folder: &Folder, limit: &str, arguments: &str) -> Run {
    let mut command = Command::new("sh");
    command.args([
        "-c",
        &format!("ulimit {limit} && exec \"$0\" {arguments}"),
        env!("CARGO_BIN_EXE_linspace"),
    ]);
    command.current_dir(folder.path(".")).output().unwrap().into()
}

#[test]
fn running_out_of_room_keeps_the_old_file() {
    let folder = Folder::new();
    folder.write("x", "precious");
    folder.write("long", &"7".repeat(9000));
    let files = folder.file_count();
    for arguments in ["solve springs.mtx --digits 40000", "convert long", "completions bash"] {
        limited(&folder, "-f 1", &format!("{arguments} -o x")).fails(2, &["cannot write to x"]);
        assert_eq!((folder.read("x").as_str(), folder.file_count()), ("precious", files));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn vast_claims_are_refused_in_little_memory() {
    let folder = Folder::new();
    for body in [
        "1000000000000 1000000000000 1\n1 1 1",
        "2000000000 2000000000 1\n2000000000 1 1",
        "1 1 1\n1 1 1e999999999",
    ] {
        folder.matrix("vast", "coordinate", body);
        limited(&folder, "-v 100000", "det vast --threads 2").fails(3, &["vast, line", "limit"]);
    }
}

#[test]
fn dev_stdout_is_written_in_place() {
    let folder = Folder::new();
    assert_eq!(folder.answer("det range.mtx -o /dev/stdout"), "3\n");

    let mut log = File::create(folder.path("log")).unwrap();
    writeln!(log, "before").unwrap();
    let mut command = folder.command("det range.mtx -q -o /dev/stdout");
    assert!(command.stdout(log.try_clone().unwrap()).status().unwrap().success());
    writeln!(log, "after").unwrap();
    assert_eq!(folder.read("log"), "before\n3\nafter\n");
}

#[test]
fn a_named_pipe_is_written_in_place() {
    let folder = Folder::new();
    nix::unistd::mkfifo(&folder.path("pipe"), nix::sys::stat::Mode::S_IRWXU).unwrap();
    let mut child = folder.command("det range.mtx -q -o pipe").spawn().unwrap();
    assert_eq!(folder.read("pipe"), "3\n");
    assert!(child.wait().unwrap().success());
    assert!(!folder.path("pipe").is_file());
}

#[test]
fn a_link_stays_a_link() {
    let folder = Folder::new();
    fs::create_dir(folder.path("inner")).unwrap();
    symlink("target", folder.path("inner/link")).unwrap();
    // The first run finds the link dangling.
    for (matrix, determinant) in [("range.mtx", "3\n"), ("singular.mtx", "0\n")] {
        folder.answer(&format!("det {matrix} -o inner/link"));
        assert_eq!(folder.read("inner/target"), determinant);
        assert!(folder.path("inner/link").is_symlink());
    }
    symlink("loop", folder.path("loop")).unwrap();
    folder.run("det range.mtx -o loop").fails(2, &["cannot write to loop"]);
}

#[test]
fn permissions_are_the_usual_ones_or_those_of_the_old_file() {
    let folder = Folder::new();
    let mode = |name| fs::metadata(folder.path(name)).unwrap().permissions().mode() & 0o777;
    folder.write("usual", "");
    folder.answer("det range.mtx -o x");
    assert_eq!(mode("x"), mode("usual"));

    fs::set_permissions(folder.path("x"), Permissions::from_mode(0o640)).unwrap();
    folder.answer("det range.mtx -o x");
    assert_eq!(mode("x"), 0o640);
}
