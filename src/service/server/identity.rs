//! Who a caller is, as far as its token and its certificate say. Jobs belong to an identity.

use sha2::{Digest, Sha256};
use x509_cert::{
    Certificate,
    der::{Decode, Encode, oid::AssociatedOid},
    ext::pkix::SubjectAltName,
};

pub type Sha256Digest = [u8; 32];

/// Stored with each job, so the way that it is worked out must never change.
pub fn identity(holder: Option<Sha256Digest>, token: Option<Sha256Digest>) -> String {
    if holder.is_none() && token.is_none() {
        return "anonymous".to_owned();
    }
    let digest = Sha256::new_with_prefix("meshplan caller")
        .chain_update(holder.unwrap_or_default())
        .chain_update(token.unwrap_or_default());
    format!("{:x}", digest.finalize())
}

/// Stands for the names in a certificate, which stay the same when it is renewed. One that names nobody stands for itself.
pub fn holder_of(certificate: &[u8]) -> Sha256Digest {
    Sha256::digest(names_in(certificate).as_deref().unwrap_or(certificate)).into()
}

fn names_in(certificate: &[u8]) -> Option<Vec<u8>> {
    let certificate = Certificate::from_der(certificate).ok()?;
    let content = certificate.tbs_certificate();
    let alternative_names = content.extensions().into_iter().flatten().find(|it| it.extn_id == SubjectAltName::OID);
    if content.subject().is_empty() && alternative_names.is_none() {
        return None;
    }
    let mut names = content.subject().to_der().ok()?;
    if let Some(extension) = alternative_names {
        names.extend(extension.extn_value.as_bytes());
    }
    Some(names)
}

#[cfg(test)]
mod tests {
    use rcgen::{CertificateParams, DistinguishedName, DnType, KeyPair};

    use super::*;

    fn holder(common_name: Option<&str>, hosts: &[&str]) -> Sha256Digest {
        let mut params = CertificateParams::new(Vec::from_iter(hosts.iter().map(|&it| it.to_owned()))).unwrap();
        params.distinguished_name = DistinguishedName::new();
        if let Some(name) = common_name {
            params.distinguished_name.push(DnType::CommonName, name);
        }
        holder_of(params.self_signed(&KeyPair::generate().unwrap()).unwrap().der())
    }

    #[test]
    fn a_renewed_certificate_has_the_same_holder_and_other_names_another() {
        assert_eq!(holder(Some("north"), &["a.test"]), holder(Some("north"), &["a.test"]));
        assert_ne!(holder(Some("north"), &[]), holder(Some("south"), &[]));
        assert_ne!(holder(Some("north"), &["a.test"]), holder(Some("north"), &["b.test"]));
        assert_ne!(holder(None, &[]), holder(None, &[]));
    }

    #[test]
    fn a_token_cannot_pass_for_a_certificate() {
        assert_ne!(identity(Some([1; 32]), None), identity(None, Some([1; 32])));
    }
}
