//! One download over HTTP: redirects, login, time-outs and retries.

use std::collections::{BTreeMap, HashMap};
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;
use std::time::Duration;

use ureq::http::{Response, header};
use ureq::tls::{PemItem, RootCerts, TlsConfig, parse_pem};
use ureq::{Agent, Body, Proxy};

use crate::address::{self, Origin};
use crate::{Client, Options};

const MOST_REDIRECTS: usize = 10;
/// Ten times the largest file that is fetched, the whole record of an old radiosonde station.
const MOST_BYTES: u64 = 1 << 30;
/// Bounds a transfer that trickles without ever stalling.
const LONGEST_TRANSFER: Duration = Duration::from_secs(3600);
const FIRST_PAUSE: Duration = Duration::from_millis(250);
const LONGEST_PAUSE: Duration = Duration::from_secs(30);

/// Why a download brought no file.
pub enum Fault {
    NotFound,
    /// The server answered, but this file did not arrive.
    Interrupted(String),
    /// Asking again would give the same answer.
    Refused(String),
    /// No connection or no answer.
    Unreachable(String),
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
    retries: u32,
    /// Each goes back only to the origin that set it, and lasts for the run.
    cookies: HashMap<Origin, BTreeMap<String, String>>,
}

impl Session {
    pub fn new(options: &Options) -> Self {
        let timeout = Some(options.timeout);
        let config = Agent::config_builder()
            .user_agent(concat!("zenwet/", env!("CARGO_PKG_VERSION")))
            .proxy(options.system_proxy.then(Proxy::try_from_env).flatten())
            .accept_encoding("identity")
            .http_status_as_error(false)
            .max_redirects(0)
            .timeout_resolve(timeout)
            .timeout_connect(timeout)
            .timeout_per_read(timeout)
            .timeout_per_write(timeout)
            .timeout_global(Some(LONGEST_TRANSFER))
            .tls_config(TlsConfig::builder().root_certs(roots(options.certificates.as_deref())).build());
        Self { agent: config.build().new_agent(), retries: options.retries, cookies: HashMap::new() }
    }

    pub fn download(
        &mut self,
        url: &str,
        login: Option<&Login>,
        to: &Path,
        client: &dyn Client,
    ) -> Result<(), Fault> {
        let mut pauses =
            std::iter::successors(Some(FIRST_PAUSE), |pause| Some(LONGEST_PAUSE.min(*pause * 4)))
                .take(self.retries as usize);
        loop {
            let outcome = self.request(url, login).and_then(|response| save(response, to, client));
            match (&outcome, pauses.next()) {
                (Err(_), _) if client.is_cancelled() => return Err(Fault::Cancelled),
                (Err(Fault::Interrupted(_) | Fault::Unreachable(_)), Some(pause)) => {
                    std::thread::sleep(pause)
                }
                _ => return outcome,
            }
        }
    }

    /// Follows redirects here rather than in the HTTP client, to decide at each step who gets the password.
    fn request(&mut self, url: &str, login: Option<&Login>) -> Result<Response<Body>, Fault> {
        let mut url = url.to_owned();
        for _ in 0..=MOST_REDIRECTS {
            let origin = Origin::of(&url).ok_or_else(|| Fault::Refused("not an HTTP address".into()))?;
            let mut request = self.agent.get(&url);
            if let Some(login) = login.filter(|login| login.origin == origin) {
                request = request.header(header::AUTHORIZATION, &login.authorization);
            }
            let cookies = self.cookies.entry(origin).or_default();
            if !cookies.is_empty() {
                let pairs: Vec<_> = cookies.iter().map(|(name, value)| format!("{name}={value}")).collect();
                request = request.header(header::COOKIE, pairs.join("; "));
            }
            let response = request.call().map_err(|cause| Fault::Unreachable(cause.to_string()))?;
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
                408 | 429 | 500.. => return Err(Fault::Interrupted(format!("status {status}"))),
                _ => return Err(Fault::Refused(format!("status {status}"))),
            }
        }
        Err(Fault::Refused(format!("more than {MOST_REDIRECTS} redirects")))
    }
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
