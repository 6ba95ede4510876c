//! What the message of a commit tells: its title, and the pull request and issues that it names.

use serde::{Deserialize, Serialize};

use crate::change::{Link, LinkKind};

const GITHUB_MERGE: &str = "Merge pull request ";
const GITLAB_MERGE: &str = "See merge request ";

/// The site that a repository is on, with the address of its page there. Journals hold it as it
/// is, so its JSON is a part of the store format.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Forge {
    GitHub(String),
    GitLab(String),
}

/// The line that says what a commit is about. For the merge of a pull request, that is the
/// request's title, which GitHub and GitLab put below their own first line.
pub(crate) fn title(message: &str) -> &str {
    request_title(message).or(message.lines().next()).unwrap_or_default()
}

fn request_title(message: &str) -> Option<&str> {
    let mut lines = message.lines().map(str::trim).filter(|line| !line.is_empty());
    let is_merge = lines.next()?.starts_with("Merge ") && pull_request(message).is_some();
    lines.next().filter(|line| is_merge && !line.starts_with(GITLAB_MERGE))
}

/// A reference such as `#12`, `!12` or `owner/name#12`.
struct Reference<'a> {
    /// Empty if it is to the repository itself.
    project: &'a str,
    sign: char,
    number: &'a str,
}

impl<'a> Reference<'a> {
    fn parse(word: &'a str) -> Option<Self> {
        let word = word.trim_end_matches('.');
        let (project, sign, number) = match word.strip_prefix("GH-") {
            Some(number) => ("", '#', number),
            None => {
                let (project, rest) = word.split_at(word.find(['#', '!'])?);
                (project, rest.chars().next()?, &rest[1..])
            }
        };
        let is_name = |part: &str| {
            part.starts_with(|first: char| first.is_ascii_alphanumeric())
                && part.chars().all(|next| next.is_ascii_alphanumeric() || "._-".contains(next))
        };
        let is_project = project.contains('/') && project.split('/').all(is_name);
        ((project.is_empty() || is_project) && is_number(number)).then_some(Self {
            project,
            sign,
            number,
        })
    }

    fn link(&self, kind: LinkKind, forge: Option<&Forge>) -> Link {
        let url = forge.map(|forge| forge.url(self.project, kind, self.number));
        let name = format!("{}{}{}", self.project, self.sign, self.number);
        Link { kind, name, title: None, url }
    }
}

fn is_number(text: &str) -> bool {
    !text.is_empty() && !text.starts_with('0') && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The pull request that a commit merges or squashes.
fn pull_request(message: &str) -> Option<Reference<'_>> {
    let subject = message.lines().next()?;
    let merged = || subject.strip_prefix(GITHUB_MERGE)?.split(' ').next();
    let on_gitlab = || message.lines().find_map(|line| line.strip_prefix(GITLAB_MERGE));
    let squashed = || Some(subject.strip_suffix(')')?.rsplit_once(" (")?.1);
    Reference::parse(merged().or_else(on_gitlab).or_else(squashed)?.trim())
}

/// Whether a commit merges or squashes a pull request.
pub(crate) fn names_pull_request(message: &str) -> bool {
    pull_request(message).is_some()
}

/// Whether GitLab wrote a message, which tells a site that runs it under a name of its own.
pub(crate) fn is_from_gitlab(message: &str) -> bool {
    message.lines().any(|line| line.starts_with(GITLAB_MERGE))
}

/// Links to a commit, and to what its messages name: pull requests first, then issues.
pub(crate) fn links(commit: &str, messages: &[&str], forge: Option<&Forge>) -> Vec<Link> {
    let mut links: Vec<Link> = Vec::new();
    let mut add = |link: Link| {
        let is_same = |known: &Link| match (&known.url, &link.url) {
            (Some(known), Some(new)) => known.replace("/pull/", "/issues/") == *new || known == new,
            _ => known.name == link.name,
        };
        if !links.iter().any(is_same) {
            links.push(link);
        }
    };
    for message in messages {
        if let Some(request) = pull_request(message) {
            let title = request_title(message).map(str::to_owned);
            add(Link { title, ..request.link(LinkKind::PullRequest, forge) });
        }
    }
    let Some(forge) = forge else { return links };
    let is_separator = |next: char| next.is_whitespace() || "()[]<>,;\"'`".contains(next);
    for word in messages.iter().flat_map(|message| message.split(is_separator)) {
        link_in(word.trim_end_matches([':', '.']), forge).map(&mut add);
    }
    if commit.bytes().all(|byte| byte.is_ascii_hexdigit()) {
        let url = Some(forge.url("", LinkKind::Commit, commit));
        add(Link { kind: LinkKind::Commit, name: format!("{commit:.10}"), title: None, url });
    }
    links
}

/// The link for one word of a message, if that is a reference or the address of an issue or a
/// pull request on the same site.
fn link_in(word: &str, forge: &Forge) -> Option<Link> {
    let is_gitlab = matches!(forge, Forge::GitLab(_));
    let Some(path) = word.strip_prefix(forge.site()).and_then(|rest| rest.strip_prefix('/')) else {
        let reference = Reference::parse(word)?;
        return match reference.sign {
            '#' => Some(reference.link(LinkKind::Issue, Some(forge))),
            _ => is_gitlab.then(|| reference.link(LinkKind::PullRequest, Some(forge))),
        };
    };
    let (rest, number) = path.split('#').next()?.rsplit_once('/')?;
    let (project, page) = rest.rsplit_once('/')?;
    let (kind, sign) = match page {
        "issues" => (LinkKind::Issue, '#'),
        "pull" => (LinkKind::PullRequest, '#'),
        "merge_requests" => (LinkKind::PullRequest, '!'),
        _ => return None,
    };
    let project = project.trim_end_matches("/-");
    let is_own = forge.address() == format!("{}/{project}", forge.site());
    let written = format!("{}{sign}{number}", if is_own { "" } else { project });
    Some(Reference::parse(&written)?.link(kind, Some(forge)))
}

impl Forge {
    fn address(&self) -> &str {
        let (Self::GitHub(address) | Self::GitLab(address)) = self;
        address
    }

    /// The scheme and the host of its address.
    fn site(&self) -> &str {
        let address = self.address();
        address.match_indices('/').nth(2).map_or(address, |(slash, _)| &address[..slash])
    }

    /// Whether its address is that of a web page, with no credentials.
    pub(crate) fn is_sound(&self) -> bool {
        let address = self.address();
        let rest = address.strip_prefix("https://").or(address.strip_prefix("http://"));
        let is_plain = |next: char| next.is_ascii_alphanumeric() || "./_-~:".contains(next);
        rest.is_some_and(|rest| rest.contains('/') && rest.chars().all(is_plain))
    }

    fn url(&self, project: &str, kind: LinkKind, id: &str) -> String {
        let page = match (self, kind) {
            (Self::GitHub(_), LinkKind::PullRequest) => "pull",
            (Self::GitHub(_), LinkKind::Issue) => "issues",
            (Self::GitHub(_), LinkKind::Commit) => "commit",
            (Self::GitLab(_), LinkKind::PullRequest) => "-/merge_requests",
            (Self::GitLab(_), LinkKind::Issue) => "-/issues",
            (Self::GitLab(_), LinkKind::Commit) => "-/commit",
        };
        match project {
            "" => format!("{}/{page}/{id}", self.address()),
            other => format!("{}/{other}/{page}/{id}", self.site()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn urls(message: &str, forge: Forge) -> Vec<String> {
        let site = format!("{}/", forge.site());
        let links = links("abc", &[message], Some(&forge));
        links.iter().map(|link| link.url.as_ref().unwrap().replace(&site, "")).collect()
    }

    #[test]
    fn a_message_from_github_is_read() {
        let message = "Merge pull request #7 from fork/3-cats\n\nAdd cats, fixes #3 and (#7).\n\
            See a/b#4, https://github.com/a/b/issues/5#issuecomment-1 and GH-6, not zoo#8 or !9.";
        assert_eq!(title(message), "Add cats, fixes #3 and (#7).");
        assert_eq!(
            urls(message, Forge::GitHub("https://github.com/o/zoo".into())),
            [
                "o/zoo/pull/7",
                "o/zoo/issues/3",
                "a/b/issues/4",
                "a/b/issues/5",
                "o/zoo/issues/6",
                "o/zoo/commit/abc"
            ]
        );
        assert!(names_pull_request("Add cats (#7)") && !names_pull_request("Add cats (see #7)"));
        assert_eq!(title("Add cats (#7)\n\n* Start"), "Add cats (#7)");
    }

    #[test]
    fn a_message_from_gitlab_is_read() {
        let message = "Merge branch 'cats' into 'main'\n\nAdd cats\n\nCloses #7\n\n\
            See merge request g/s/zoo!7";
        assert_eq!(title(message), "Add cats");
        assert_eq!(
            urls(message, Forge::GitLab("https://gitlab.com/g/s/zoo".into())),
            ["g/s/zoo/-/merge_requests/7", "g/s/zoo/-/issues/7", "g/s/zoo/-/commit/abc"]
        );
    }
}
