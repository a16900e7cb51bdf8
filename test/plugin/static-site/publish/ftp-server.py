"""pyftpdlib on a free loopback port, which it prints. Arguments: root, permissions, [certificate, key].
It then prints the server name that each TLS handshake asks for."""
import logging
import os
import sys

from pyftpdlib import handlers
from pyftpdlib.authorizers import DummyAuthorizer
from pyftpdlib.servers import FTPServer

root, permissions, *certificate = sys.argv[1:]
logging.basicConfig(level=logging.CRITICAL)
handler = handlers.TLS_FTPHandler if certificate else handlers.FTPHandler
if certificate:

    class PatientDataHandler(handlers.TLS_DTPHandler):
        """pyftpdlib 1.5.7 takes a TLS greeting that comes ahead of STOR or RETR for a hang-up."""

        def readable(self):
            return self._ssl_accepting or super().readable()

    handler.dtp_handler = PatientDataHandler
    handler.certfile, handler.keyfile = certificate
    handler.get_ssl_context().set_tlsext_servername_callback(
        lambda connection: print((connection.get_servername() or b"none").decode(), flush=True)
    )
    handler.tls_control_required = handler.tls_data_required = True
handler.auth_failed_timeout = 0
handler.authorizer = DummyAuthorizer()
handler.authorizer.add_user(
    os.environ["OFFPRINT_FTP_USER"], os.environ["OFFPRINT_FTP_PASSWORD"], root, perm=permissions
)
server = FTPServer(("127.0.0.1", 0), handler)
print(server.address[1], flush=True)
server.serve_forever()
