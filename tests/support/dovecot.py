"""A throwaway Dovecot, serving one mailbox over IMAP with TLS."""

import grp
import imaplib
import os
import pwd
import shutil
import ssl
import subprocess
from contextlib import contextmanager

from tests.support.processes import MissingProgram, Process
from tests.support.services import Service
from tests.support.tls import certify

USER, PASSWORD = "duty@office.example", "a-mailbox-password"

_CONFIG = """
base_dir = {folder}/run
state_dir = {folder}/state
log_path = {folder}/log
protocols = imap
listen = 127.0.0.1
ssl = required
ssl_cert = <{folder}/certificate.pem
ssl_key = <{folder}/key.pem
default_internal_user = {user}
default_internal_group = {group}
default_login_user = {user}
first_valid_uid = 1
first_valid_gid = 0
mail_location = maildir:{folder}/mail
auth_failure_delay = 0
service anvil {{
  chroot =
  unix_listener anvil-auth-penalty {{
    mode = 0
  }}
}}
service imap-login {{
  chroot =
  inet_listener imap {{
    port = 0
  }}
  inet_listener imaps {{
    port = {port}
  }}
}}
userdb {{
  driver = static
  args = uid={user} gid={group} home={folder}/home allow_all_users=yes
}}
passdb {{
  driver = passwd-file
  mechanisms = plain
  args = {folder}/passwords
}}
"""
_WITH_TOKENS = """
auth_mechanisms = plain xoauth2
passdb {{
  driver = oauth2
  mechanisms = xoauth2
  args = {folder}/oauth2.conf
}}
"""
_OAUTH2 = """
introspection_mode = post
introspection_url = {url}/introspect
username_attribute = username
active_attribute = active
active_value = true
"""


class Dovecot(Service):
    """`settings` are a mailbox route's, and SSL_CERT_FILE must name `certificate`. Given a TokenServer, it also takes
    that server's tokens."""

    def __init__(self, tokens=None):
        self.program = shutil.which("dovecot", path=f"{os.environ['PATH']}:/usr/sbin")
        if not self.program or not os.path.exists("/usr/lib/dovecot/imap"):
            raise MissingProgram("Dovecot's IMAP server is not installed")
        super().__init__()
        self.certificate = certify(self.folder)[1]
        self.settings = {"port": self.port, "security": "tls", "username": USER, "password": PASSWORD}
        account = pwd.getpwuid(os.geteuid()) if os.geteuid() else pwd.getpwnam("dovecot")  # it reads no mail as root
        user, group = account.pw_name, grp.getgrgid(account.pw_gid).gr_name
        config = _CONFIG + _WITH_TOKENS if tokens else _CONFIG
        (self.folder / "dovecot.conf").write_text(
            config.format(folder=self.folder, port=self.port, user=user, group=group)
        )
        (self.folder / "passwords").write_text(f"{USER}:{{PLAIN}}{PASSWORD}\n")
        if tokens:
            (self.folder / "oauth2.conf").write_text(_OAUTH2.format(url=tokens.url))
        (self.folder / "log").touch()
        self.options = {"cwd": self.folder}
        if os.geteuid() == 0:
            self.options |= {"user": user, "group": group, "extra_groups": []}
            subprocess.run(["chown", "-R", f"{user}:{group}", self.folder], check=True)

    def start(self):
        self.process = Process([self.program, "-F", "-c", "dovecot.conf"], self.folder / "log", **self.options)
        self.process.wait_to_say("starting up")

    def crash(self):
        """Killing it would leave its children running."""
        self.process.stop()

    @contextmanager
    def client(self):
        """A signed-in imaplib connection, like a person's mail program."""
        trust = ssl.create_default_context(cafile=self.certificate)
        with imaplib.IMAP4_SSL("127.0.0.1", self.port, ssl_context=trust, timeout=60) as imap:
            imap.login(USER, PASSWORD)
            yield imap

    def deliver(self, message, at=None):
        """Add a message's bytes to the inbox, as having come at the aware datetime `at`, or now."""
        with self.client() as imap:
            status, answer = imap.append("INBOX", None, at, message)
        assert status == "OK", answer
