//! The docs are run, and what is generated in them is current.

use crate::rig::{Desk, Server, project, real_data};

fn page(name: &str) -> String {
    std::fs::read_to_string(project(name)).unwrap()
}

/// Each fenced block: the line before it, its language and its text.
fn blocks(page: &str) -> Vec<(&str, &str, &str)> {
    let parts: Vec<&str> = page.split("```").collect();
    let fenced = parts.chunks_exact(2).map(|pair| {
        (pair[0].lines().last().unwrap_or_default(), pair[1].split_once('\n').unwrap())
    });
    fenced.map(|(before, (language, text))| (before, language, text)).collect()
}

/// Runs the `sh` blocks of a page in order. A `console` block is a command and what it must print. A
/// block after `<!-- name -->` is a file of that name.
fn run(desk: &Desk, name: &str) {
    let (page, mut server, mut count) = (page(name), None::<Server>, 0);
    desk.sh("ln -s $DATASETS datasets");
    for (before, language, text) in blocks(&page) {
        if let Some(file) = before.strip_prefix("<!-- ").and_then(|rest| rest.strip_suffix(" -->"))
        {
            desk.write(file, text);
        } else if language == "console" {
            let (command, printed) = text.trim_start_matches("$ ").split_once('\n').unwrap();
            assert_eq!(desk.sh(command).out, printed, "in {name}");
        } else if language == "sh" {
            let url = if text.contains(":7979") {
                server.get_or_insert_with(|| desk.serve(&[])).url.as_str()
            } else {
                ""
            };
            let outcome = desk.sh(&text.replace("http://127.0.0.1:7979", url));
            assert_eq!(outcome.code, 0, "in {name}:\n{text}{}", outcome.err);
            count += 1;
        }
    }
    assert!(count > 0, "{name} has no commands");
}

#[test]
fn the_commands_of_the_manual_run() {
    run(&Desk::new(), "README.md");
    for name in [
        "answers",
        "api",
        "dashboards",
        "formats",
        "logs",
        "migrate",
        "pictures",
        "reasoning",
        "server",
        "store",
    ] {
        run(&Desk::new(), &format!("docs/{name}.md"));
    }
}

#[test]
#[cfg_attr(not(real_data), ignore = "needs the real releases in ../shared/data")]
fn the_tutorial_runs() {
    let folder = real_data("ecrm");
    let desk = Desk::new();
    desk.sh(&format!("ln -s {folder} releases"));
    run(&desk, "docs/tutorial.md");
}

#[test]
fn the_commands_for_a_clone_run() {
    let desk = Desk::new();
    desk.turtle("ontology.ttl", ":Cat a owl:Class .");
    desk.sh("git init -q; git add -A; git commit -qm Start; git tag v1");
    run(&desk, "docs/git.md");
}

#[test]
fn the_ci_steps_pass_an_addition_and_fail_a_deletion() {
    let desk = Desk::new();
    desk.turtle("ontology.ttl", ":Cat a owl:Class . :Dog a owl:Class .");
    desk.sh("git init -q; git add -A; git commit -qm Start; git tag v1; git update-ref refs/remotes/origin/main HEAD");
    run(&desk, "docs/ci.md");
    desk.sh("rm datasets");
    run(&desk, "docs/integrations.md");
    let page = page("docs/ci.md");
    let jobs: Vec<&str> =
        blocks(&page).into_iter().filter(|block| block.1 == "yaml").map(|block| block.2).collect();
    assert_eq!(jobs.len(), 1);
    for (ontology, code) in
        [(":Cat a owl:Class . :Dog a owl:Class . :Eel a owl:Class .", 0), (":Cat a owl:Class .", 1)]
    {
        desk.turtle("ontology.ttl", ontology);
        for job in &jobs {
            let steps = job
                .lines()
                .map(|line| line.trim_start_matches([' ', '-']).trim_start_matches("run: "));
            let steps: Vec<&str> = steps.filter(|step| step.starts_with("ontotrace ")).collect();
            let variables = "CI_MERGE_REQUEST_DIFF_BASE_SHA=$(git rev-parse HEAD)";
            let outcome = desk.sh(&format!("{variables}\n{}", steps.join("\n")));
            assert_eq!(outcome.code, code, "{job}{}", outcome.err);
        }
    }
    let written = desk.sh("grep -l Dog changes.html check.xml").out;
    assert_eq!(written, "changes.html\ncheck.xml\n");
}

#[test]
fn the_generated_pages_are_current() {
    let desk = Desk::new().with_people();
    for (name, command) in [
        ("docs/change-types.md", "types --format markdown"),
        ("docs/path.svg", "why people address --format svg"),
    ] {
        assert!(page(name) == desk.ok(command), "write {name} again with `ontotrace {command}`");
    }
}

#[test]
fn every_link_leads_somewhere() {
    let pages = std::fs::read_dir(project("docs")).unwrap().map(|entry| entry.unwrap().path());
    for path in
        pages.filter(|path| path.extension().unwrap() == "md").chain([project("README.md").into()])
    {
        let text = std::fs::read_to_string(&path).unwrap();
        for link in text
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split(')').next())
            .filter(|link| !link.starts_with("http"))
        {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            let has_heading = || {
                std::fs::read_to_string(&target)
                    .unwrap()
                    .to_lowercase()
                    .replace(' ', "-")
                    .contains(&format!("#-{heading}\n"))
            };
            assert!(
                target.exists() && (heading.is_empty() || has_heading()),
                "{}: {link}",
                path.display()
            );
        }
    }
}
