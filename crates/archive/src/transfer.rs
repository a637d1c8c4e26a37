//! One download over HTTP: redirects, login, time-outs and retries.

use std::collections::{BTreeMap, HashMap};
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;
use std::time::{Duration, Instant, SystemTime};

use ureq::http::{Response, header};
use ureq::tls::{PemItem, RootCerts, TlsConfig, parse_pem};
use ureq::{Agent, Body, Proxy};

use crate::address::{self, Origin};
use crate::patience::{self, Patience};
use crate::{Client, Options};

const MOST_REDIRECTS: usize = 10;
/// Ten times the largest file that is fetched, the whole record of an old radiosonde station.
const MOST_BYTES: u64 = 1 << 30;
const FIRST_PAUSE: Duration = Duration::from_millis(250);
const LONGEST_PAUSE: Duration = Duration::from_secs(30);

/// Why a download brought no file.
pub enum Fault {
    NotFound,
    /// The server answered, but this file did not arrive.
    Interrupted(String),
    /// The server has trouble of its own, and may have said how long to wait.
    Busy(String, Option<Duration>),
    /// Asking again would give the same answer.
    Refused(String),
    /// No connection or no answer.
    Unreachable(String),
    /// No secure connection, which asking again would not mend.
    Insecure(String),
    /// The archive wants a login that it did not get or did not accept.
    Login(String),
    Disk(io::Error),
    Cancelled,
}

/// A password, and the one origin that may see it.
pub struct Login {
    pub origin: Origin,
    pub authorization: String,
}

pub struct Session {
    agent: Agent,
    /// Each goes back only to the origin that set it, and lasts for the run.
    cookies: HashMap<Origin, BTreeMap<String, String>>,
}

impl Session {
    pub fn new(options: &Options) -> Self {
        let config = Agent::config_builder()
            .user_agent(concat!("zenwet/", env!("CARGO_PKG_VERSION")))
            .proxy(options.system_proxy.then(Proxy::try_from_env).flatten())
            .accept_encoding("identity")
            .http_status_as_error(false)
            .max_redirects(0)
            .tls_config(TlsConfig::builder().root_certs(roots(options.certificates.as_deref())).build());
        Self { agent: config.build().new_agent(), cookies: HashMap::new() }
    }

    pub fn download(
        &mut self,
        url: &str,
        login: Option<&Login>,
        to: &Path,
        patience: &Patience,
        client: &dyn Client,
    ) -> Result<(), Fault> {
        let mut pauses =
            std::iter::successors(Some(FIRST_PAUSE), |pause| Some(LONGEST_PAUSE.min(*pause * 4)))
                .take(patience.retries as usize);
        loop {
            let outcome = self.request(url, login, patience).and_then(|response| save(response, to, client));
            let pause = match (&outcome, pauses.next()) {
                (Err(_), _) if client.is_cancelled() => return Err(Fault::Cancelled),
                (Err(Fault::Busy(_, Some(wait))), Some(pause)) if *wait <= patience.longest_wait => {
                    pause.max(*wait)
                }
                (Err(Fault::Interrupted(_) | Fault::Busy(_, None)), Some(pause)) => pause,
                (Err(Fault::Unreachable(_)), Some(pause)) if patience.retries_silence => pause,
                _ => return outcome,
            };
            if !patience::wait(pause, client) {
                return Err(Fault::Cancelled);
            }
        }
    }

    /// Asks once, and reads only the first bytes.
    pub fn probe(&mut self, url: &str, login: Option<&Login>, patience: &Patience) -> Result<(), Fault> {
        let body = self.request(url, login, patience)?.into_body().into_reader();
        refuse_web_page(body, login)
            .map_err(|cause| Fault::Interrupted(format!("the transfer broke off ({cause})")))?
    }

    /// Follows redirects here rather than in the HTTP client, to decide at each step who gets the password.
    fn request(
        &mut self,
        url: &str,
        login: Option<&Login>,
        patience: &Patience,
    ) -> Result<Response<Body>, Fault> {
        let (mut url, started, timeout) = (url.to_owned(), Instant::now(), Some(patience.timeout));
        for _ in 0..=MOST_REDIRECTS {
            let origin = Origin::of(&url).ok_or_else(|| Fault::Refused("not an HTTP address".into()))?;
            let mut request = (self.agent.get(&url).config())
                .timeout_resolve(timeout)
                .timeout_connect(timeout)
                .timeout_per_read(timeout)
                .timeout_per_write(timeout)
                .timeout_global(Some(patience.longest_transfer.saturating_sub(started.elapsed())))
                .build();
            if let Some(login) = login.filter(|login| login.origin == origin) {
                request = request.header(header::AUTHORIZATION, &login.authorization);
            }
            let cookies = self.cookies.entry(origin).or_default();
            if !cookies.is_empty() {
                let pairs: Vec<_> = cookies.iter().map(|(name, value)| format!("{name}={value}")).collect();
                request = request.header(header::COOKIE, pairs.join("; "));
            }
            let response = request.call().map_err(unanswered)?;
            cookies.extend(response.headers().get_all(header::SET_COOKIE).iter().filter_map(|cookie| {
                let (name, value) = cookie.to_str().ok()?.split(';').next()?.split_once('=')?;
                Some((name.trim().to_owned(), value.trim().to_owned()))
            }));
            let status = response.status();
            match status.as_u16() {
                200 => return Ok(response),
                301..=303 | 307 | 308 => {
                    let location = response.headers().get(header::LOCATION);
                    url = location
                        .and_then(|location| address::redirected(&url, location.to_str().ok()?))
                        .ok_or_else(|| Fault::Refused("a redirect that leads nowhere".into()))?;
                }
                404 | 410 => return Err(Fault::NotFound),
                401 => return Err(Fault::Login(format!("status {status}"))),
                403 => {
                    return Err(Fault::Refused(format!(
                        "status {status}, which may mean that it is not there"
                    )));
                }
                408 | 429 | 500.. => {
                    let text = |name| response.headers().get(name).and_then(|value| value.to_str().ok());
                    let wait = text(header::RETRY_AFTER).and_then(|value| {
                        patience::retry_after(value, text(header::DATE), SystemTime::now())
                    });
                    return Err(Fault::Busy(format!("status {status}"), wait));
                }
                _ => return Err(Fault::Refused(format!("status {status}"))),
            }
        }
        Err(Fault::Refused(format!("more than {MOST_REDIRECTS} redirects")))
    }
}

fn unanswered(cause: ureq::Error) -> Fault {
    // A failed handshake comes either as an error of TLS or as invalid data on the socket.
    let is_insecure = match &cause {
        ureq::Error::Tls(_) | ureq::Error::Rustls(_) => true,
        ureq::Error::Io(cause) => cause.kind() == io::ErrorKind::InvalidData,
        _ => false,
    };
    if !is_insecure {
        return Fault::Unreachable(cause.to_string());
    }
    Fault::Insecure(format!(
        "no secure connection ({cause}); if the server leaves out its intermediate certificate, add that to a copy \
         of your system's certificates and name the copy in SSL_CERT_FILE"
    ))
}

/// Refuses the page that a server sends in place of a file. No GNSS format begins with markup.
pub fn refuse_web_page(content: impl Read, login: Option<&Login>) -> io::Result<Result<(), Fault>> {
    let mut head = Vec::new();
    content.take(512).read_to_end(&mut head)?;
    let is_page = head.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&head).trim_ascii_start().starts_with(b"<");
    Ok(match (is_page, login) {
        (true, Some(_)) => Err(Fault::Login("a login page instead of the file".into())),
        (true, None) => Err(Fault::Refused("a web page instead of the file".into())),
        (false, _) => Ok(()),
    })
}

fn roots(certificates: Option<&Path>) -> RootCerts {
    let pem = certificates.and_then(|path| fs::read(path).ok()).unwrap_or_default();
    let own: Vec<_> = parse_pem(&pem)
        .filter_map(|item| match item {
            Ok(PemItem::Certificate(certificate)) => Some(certificate),
            _ => None,
        })
        .collect();
    if own.is_empty() { RootCerts::WebPki } else { RootCerts::new_with_certs(&own) }
}

fn save(response: Response<Body>, to: &Path, client: &dyn Client) -> Result<(), Fault> {
    let name = to.file_name().unwrap_or_default().to_string_lossy();
    let total_bytes = response.body().content_length();
    let mut body = response.into_body().into_reader();
    let mut file = File::create(to).map_err(Fault::Disk)?;
    let mut buffer = vec![0; 1 << 16];
    let mut bytes = 0;
    loop {
        client.progress(&name, bytes, total_bytes);
        if client.is_cancelled() {
            return Err(Fault::Cancelled);
        }
        if bytes.max(total_bytes.unwrap_or(0)) > MOST_BYTES {
            return Err(Fault::Refused(format!("larger than {} MiB", MOST_BYTES >> 20)));
        }
        let count = body.read(&mut buffer).map_err(|cause| {
            Fault::Interrupted(format!("the transfer broke off after {bytes} bytes ({cause})"))
        })?;
        if count == 0 {
            return file.sync_all().map_err(Fault::Disk);
        }
        file.write_all(&buffer[..count]).map_err(Fault::Disk)?;
        bytes += count as u64;
    }
}
