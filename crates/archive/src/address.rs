//! The little that downloads need to know about URLs.

use ureq::http::Uri;

/// Scheme, host and port: whom a password or a cookie may go to.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Origin {
    is_secure: bool,
    pub host: String,
    port: u16,
}

impl Origin {
    /// `None` unless the URL is HTTP or HTTPS.
    pub fn of(url: &str) -> Option<Self> {
        let uri: Uri = url.parse().ok()?;
        let (is_secure, usual_port) = match uri.scheme_str()? {
            "https" => (true, 443),
            "http" => (false, 80),
            _ => return None,
        };
        let host = uri.host().filter(|host| !host.is_empty())?.to_ascii_lowercase();
        Some(Self { is_secure, host, port: uri.port_u16().unwrap_or(usual_port) })
    }
}

/// Joins the parts with single slashes, leaving out empty ones.
pub fn join(parts: &[&str]) -> String {
    let trimmed = parts.iter().map(|part| part.trim_matches('/')).filter(|part| !part.is_empty());
    trimmed.collect::<Vec<_>>().join("/")
}

/// Where a mirror keeps a URL: under its host's name, as `wget --mirror` lays files out.
pub fn at_mirror(mirror: &str, url: &str) -> String {
    join(&[mirror, url.split_once("://").map_or(url, |(_, rest)| rest)])
}

/// Where a `Location` header leads from `current` (RFC 3986, section 5.2; dot segments are left to the server).
pub fn redirected(current: &str, location: &str) -> Option<String> {
    let current: Uri = current.parse().ok()?;
    let (scheme, authority, path) = (current.scheme_str()?, current.authority()?, current.path());
    let location = location.split('#').next()?;
    let has_scheme = location.split(['/', '?']).next()?.contains(':');
    Some(if has_scheme {
        location.to_owned()
    } else if location.starts_with("//") {
        format!("{scheme}:{location}")
    } else if location.starts_with('/') {
        format!("{scheme}://{authority}{location}")
    } else if location.starts_with('?') {
        format!("{scheme}://{authority}{path}{location}")
    } else {
        format!("{scheme}://{authority}{}/{location}", path.rsplit_once('/')?.0)
    })
}

/// The URL without a `user:password@`, fit to be shown and stored.
pub fn without_password(url: &str) -> String {
    let Some((scheme, rest)) = url.split_once("://") else { return url.to_owned() };
    let authority = rest.split('/').next().unwrap_or(rest);
    format!("{scheme}://{}", &rest[authority.rfind('@').map_or(0, |at| at + 1)..])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_same_scheme_host_and_port_are_one_origin() {
        let login = Origin::of("https://login.example");
        assert_eq!(Origin::of("https://LOGIN.example:443/a?b"), login);
        for other in [
            "http://login.example",
            "https://login.example:8443",
            "https://login.example.org",
            "https://login.example@other.example/",
            "ftp://login.example",
        ] {
            assert_ne!(Origin::of(other), login, "{other}");
        }
    }

    #[test]
    fn redirects_resolve_as_in_a_browser() {
        for (location, target) in [
            ("http://b.example/x#part", "http://b.example/x"),
            ("//b.example/x", "https://b.example/x"),
            ("/x?to=https://c.example", "https://a.example:8/x?to=https://c.example"),
            ("?page=2", "https://a.example:8/one/two?page=2"),
            ("three", "https://a.example:8/one/three"),
        ] {
            assert_eq!(redirected("https://a.example:8/one/two?q", location).unwrap(), target);
        }
    }

    #[test]
    fn passwords_are_not_shown() {
        assert_eq!(without_password("https://me:p@ss@a.example/x@y"), "https://a.example/x@y");
    }
}
