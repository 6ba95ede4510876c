//! The web page of a repository, from the address of its remote.

use super::repository::Repository;
use crate::forge::Forge;

impl Repository {
    /// The address of the remote whose issues and pull requests the messages mean. In a clone of a
    /// fork, that is the one called `upstream`.
    pub(super) fn remote(&self) -> Option<String> {
        // This fails if there is no remote.
        let listing =
            self.text(&["config", "--local", "--get-regexp", r"^remote\..*\.url$"]).ok()?;
        let remotes = listing.lines().filter_map(|line| line.split_once(' '));
        let rank =
            |(key, _): &(&str, &str)| (*key != "remote.upstream.url", *key != "remote.origin.url");
        remotes.min_by_key(rank).map(|(_, address)| address.to_owned())
    }
}

/// The forge that a remote is on, without any name or password from its address. A site that is
/// not named after GitHub or GitLab is known only if `has_gitlab_messages`.
pub(super) fn forge(remote: &str, has_gitlab_messages: bool) -> Option<Forge> {
    let (scheme, rest) = remote.split_once("://").unwrap_or(("", remote));
    let rest = rest.rsplit('@').next()?.split(['?', '#']).next()?;
    let (authority, path) = rest.split_once(if scheme.is_empty() { ':' } else { '/' })?;
    let path = path.trim_matches('/').trim_end_matches(".git");
    let authority = authority.to_ascii_lowercase();
    let site = match scheme {
        "http" | "https" => format!("{scheme}://{authority}"),
        "" | "ssh" | "git" | "git+ssh" => {
            format!("https://{}", web_host(authority.split(':').next()?))
        }
        _ => return None,
    };
    let address = format!("{site}/{path}");
    let forge = if authority.contains("github") {
        Forge::GitHub(address)
    } else if authority.contains("gitlab") || has_gitlab_messages {
        Forge::GitLab(address)
    } else {
        return None;
    };
    (forge.is_sound() && path.contains('/')).then_some(forge)
}

/// People with several accounts reach a site by an alias of SSH, such as `github.com-work`.
fn web_host(ssh_host: &str) -> &str {
    let stands_for = |site: &&str| {
        let is_alias =
            !ssh_host.contains('.') && ssh_host.starts_with(site.trim_end_matches(".com"));
        is_alias
            || ssh_host.starts_with(&format!("{site}-"))
            || ssh_host.ends_with(&format!(".{site}"))
    };
    ["github.com", "gitlab.com"].into_iter().find(stands_for).unwrap_or(ssh_host)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_form_of_address_gives_the_page_and_no_credentials() {
        for remote in [
            "https://github.com/o/zoo",
            "https://name:se/cr@et@github.com/o/zoo.git/",
            "https://github.com/o/zoo.git?token=secret",
            "git@github.com:o/zoo.git",
            "git@github.com-work:o/zoo.git",
            "ssh://git@ssh.github.com:443/o/zoo.git",
        ] {
            let page = Forge::GitHub("https://github.com/o/zoo".to_owned());
            assert_eq!(forge(remote, false), Some(page), "{remote}");
        }
        let own_site = "git@code.example.org:g/s/zoo.git";
        let page = Forge::GitLab("https://code.example.org/g/s/zoo".to_owned());
        assert_eq!([forge(own_site, true), forge(own_site, false)], [Some(page), None]);
        for remote in ["/home/github/zoo", "file:///github/o/zoo", "https://github.com/o/\"><b>"] {
            assert_eq!(forge(remote, true), None, "{remote}");
        }
    }
}
