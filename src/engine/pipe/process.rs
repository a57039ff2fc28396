//! A solver as a child process. One thread writes to it and one reads from it, so a solver that stops
//! doing either cannot hold us past a budget. Dropping the process ends it and all that it started.

use std::io::{BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use super::reply::Reply;
use crate::budget::{Budget, Reason};
use crate::engine::failure;

const TICK: Duration = Duration::from_millis(5);
/// How long a program may take to show that it speaks SMT-LIB at all.
const GREETING: Duration = Duration::from_secs(10);

pub struct Process {
    pub command: Vec<String>,
    pub seed: u32,
    child: Child,
    input: Sender<String>,
    output: Receiver<Reply>,
    unsent: String,
    /// How many commands have yet to be answered with `success`.
    unconfirmed: usize,
    greeted: bool,
    pub gives_cores: bool,
    /// Whether it limits work in the units of our efforts, as only Z3 does.
    pub counts_effort: bool,
}

impl Process {
    pub fn start(command: &[String], seed: u32) -> Result<Process, Reason> {
        let name = command.first().ok_or_else(|| failure("the command is empty"))?;
        let cannot_start = |error| failure(format!("cannot start `{name}`: {error}"));
        let mut builder = Command::new(name);
        builder.args(&command[1..]).stdin(Stdio::piped()).stdout(Stdio::piped());
        confine(&mut builder);
        let (input, to_write) = mpsc::channel::<String>();
        let (was_read, output) = mpsc::sync_channel(1024);
        let (report, started) = mpsc::channel();
        // The child dies with the thread that starts it, and this one lasts as long as `input`.
        let write = move || {
            let mut child = builder.spawn();
            let stdin = child.as_mut().ok().and_then(|child| child.stdin.take());
            drop(report.send(child));
            if let Some(mut stdin) = stdin {
                to_write.iter().for_each(|text| drop(stdin.write_all(text.as_bytes())));
            }
        };
        std::thread::Builder::new().spawn(write).map_err(cannot_start)?;
        let child = started.recv().map_err(std::io::Error::other).and_then(|child| child);
        let mut process = Process {
            command: command.to_vec(),
            seed,
            child: child.map_err(cannot_start)?,
            input,
            output,
            unsent: String::new(),
            unconfirmed: 0,
            greeted: false,
            gives_cores: false,
            counts_effort: false,
        };
        if let Some(mut stdout) = process.child.stdout.take().map(BufReader::new) {
            let read = move || {
                while Reply::read(&mut stdout).is_some_and(|reply| was_read.send(reply).is_ok()) {}
            };
            std::thread::Builder::new().spawn(read).map_err(cannot_start)?;
        }
        Ok(process)
    }

    /// Queues a command that has no answer but `success`.
    pub fn tell(&mut self, command: impl std::fmt::Display) {
        use std::fmt::Write;
        _ = writeln!(self.unsent, "{command}");
        self.unconfirmed += 1;
    }

    /// Sends what is queued, then `question`. After an error the process is of no further use.
    pub fn ask(&mut self, question: &str, budget: &Budget) -> Result<Reply, Reason> {
        self.greet(budget)?;
        let text = format!("{}{question}\n", std::mem::take(&mut self.unsent));
        drop(self.input.send(text));
        for _ in 0..std::mem::take(&mut self.unconfirmed) {
            let reply = self.receive(budget, None)?;
            if !reply.root().is("success") {
                return Err(self.unexpected(&reply, "success"));
            }
        }
        self.receive(budget, None)
    }

    /// Sets the options and learns what the solver can do, the first time.
    pub fn greet(&mut self, budget: &Budget) -> Result<(), Reason> {
        if self.greeted {
            return Ok(());
        }
        let (deadline, seed) = (Instant::now() + GREETING, self.seed);
        let mut accepts = |command: &str, required: bool| {
            drop(self.input.send(format!("{command}\n")));
            let reply = self.receive(budget, Some(deadline))?;
            match reply.root().is("success") {
                false if required => Err(self.unexpected(&reply, "success")),
                accepted => Ok(accepted),
            }
        };
        accepts("(set-option :print-success true)", true)?;
        accepts("(set-option :produce-models true)", true)?;
        let gives_cores = accepts("(set-option :produce-unsat-assumptions true)", false)?;
        accepts(&format!("(set-option :random-seed {seed})"), false)?;
        accepts("(set-logic ALL)", true)?;
        drop(self.input.send("(get-info :name)\n".to_owned()));
        let name = self.receive(budget, Some(deadline))?;
        self.counts_effort = name.root().items().last().is_some_and(|name| name.is("\"Z3\""));
        (self.greeted, self.gives_cores) = (true, gives_cores);
        Ok(())
    }

    /// The units that Z3 has used so far.
    pub fn work_done(&mut self, budget: &Budget) -> Result<u64, Reason> {
        let reply = self.ask("(get-info :rlimit)", budget)?;
        let count = reply.root().items().last().and_then(|count| count.atom()?.parse().ok());
        count.ok_or_else(|| self.unexpected(&reply, "a count"))
    }

    /// For each later check of Z3; zero lifts the limit.
    pub fn limit_work(&mut self, units: u32) {
        self.tell(format_args!("(set-option :reproducible-resource-limit {units})"));
    }

    fn receive(&mut self, budget: &Budget, deadline: Option<Instant>) -> Result<Reply, Reason> {
        loop {
            budget.watch()?;
            match self.output.recv_timeout(TICK) {
                Ok(reply) => return Ok(reply),
                Err(RecvTimeoutError::Disconnected) => {
                    let name = &self.command[0];
                    return Err(failure(format!("`{name}` ended without an answer")));
                }
                Err(_) if deadline.is_some_and(|deadline| Instant::now() >= deadline) => {
                    let name = &self.command[0];
                    return Err(failure(format!(
                        "`{name}` does not answer; it must read SMT-LIB from standard input"
                    )));
                }
                Err(RecvTimeoutError::Timeout) => {}
            }
        }
    }

    pub fn unexpected(&self, reply: &Reply, expected: &str) -> Reason {
        let (name, root) = (&self.command[0], reply.root());
        failure(match root.items()[..] {
            [head, ..] if head.is("error") => format!("`{name}` reported {}", root.brief()),
            _ => format!("`{name}` printed `{}` where {expected} was expected", root.brief()),
        })
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        kill_group(&self.child);
        drop(self.child.kill());
        drop(self.child.wait());
    }
}

/// Gives the child a process group of its own, and on Linux has it killed if we are.
#[cfg(unix)]
#[cfg_attr(target_os = "linux", expect(unsafe_code, reason = "calls the OS"))]
fn confine(command: &mut Command) {
    use std::os::unix::process::CommandExt;
    command.process_group(0);
    #[cfg(target_os = "linux")]
    // SAFETY: `prctl` is a plain system call, which is allowed between `fork` and `exec`.
    unsafe {
        command.pre_exec(|| {
            libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL);
            Ok(())
        });
    }
}

#[cfg(unix)]
#[expect(unsafe_code, reason = "calls the OS")]
fn kill_group(leader: &Child) {
    // SAFETY: the leader has not been waited for, so its id still names the group made for it.
    unsafe { libc::killpg(leader.id() as libc::pid_t, libc::SIGKILL) };
}

#[cfg(not(unix))]
fn confine(_: &mut Command) {}

#[cfg(not(unix))]
fn kill_group(_: &Child) {}
