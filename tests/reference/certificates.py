"""Writes an authority, and a certificate and key for 127.0.0.1, into the folder that the argument names."""

import datetime
import ipaddress
import pathlib
import sys

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

PEM = serialization.Encoding.PEM
folder = pathlib.Path(sys.argv[1])
signer, key = (ec.generate_private_key(ec.SECP256R1()) for _ in range(2))
now, day = datetime.datetime.now(datetime.UTC), datetime.timedelta(days=1)


def issue(name, holder, extension):
    issuer, subject = (x509.Name.from_rfc4514_string(f"CN={each}") for each in ("authority", name))
    builder = x509.CertificateBuilder(issuer, subject, holder.public_key(), x509.random_serial_number(), now - day, now + day)
    certificate = builder.add_extension(extension, critical=False).sign(signer, hashes.SHA256())
    (folder / f"{name}.pem").write_bytes(certificate.public_bytes(PEM))


issue("authority", signer, x509.BasicConstraints(ca=True, path_length=None))
issue("cert", key, x509.SubjectAlternativeName([x509.IPAddress(ipaddress.ip_address("127.0.0.1"))]))
(folder / "key.pem").write_bytes(key.private_bytes(PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()))
