using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace GosRpc.Cli.Serving.Listening;

/// <summary>The PEM files of a server. What would fail every handshake fails here, at the start.</summary>
internal sealed record TlsFiles(Setting Certificate, Setting Key, Setting? ClientAuthority)
{
    private const string ServerUsage = "1.3.6.1.5.5.7.3.1";
    private const string ClientUsage = "1.3.6.1.5.5.7.3.2";

    /// <summary>The certificate with its key, and the chain that follows it in its file.</summary>
    public SslStreamCertificateContext LoadIdentity()
    {
        var chain = ReadCertificates(Certificate);
        RequireUsable(chain[0]);
        var identity = WithKey(chain[0]);
        if (OperatingSystem.IsWindows())
        {
            // Schannel takes no key that was never stored.
            identity = X509CertificateLoader.LoadPkcs12(identity.Export(X509ContentType.Pkcs12), null);
        }

        return SslStreamCertificateContext.Create(identity, [.. chain.Skip(1)], offline: true);
    }

    /// <summary>Null unless clients must present a certificate.</summary>
    public X509ChainPolicy? LoadClientPolicy()
    {
        if (ClientAuthority is null)
        {
            return null;
        }

        // A stranger's certificate must not make the server fetch the addresses written in it.
        var policy = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            RevocationMode = X509RevocationMode.NoCheck,
            DisableCertificateDownloads = true,
            ApplicationPolicy = { new Oid(ClientUsage) },
        };
        policy.CustomTrustStore.AddRange(ReadCertificates(ClientAuthority));
        return policy.CustomTrustStore.Any(authority => authority.Subject == authority.Issuer)
            ? policy
            : throw Fault(ClientAuthority, "holds no root certificate, so it would admit no client");
    }

    private void RequireUsable(X509Certificate2 certificate)
    {
        var (from, to) = (certificate.NotBefore.ToUniversalTime(), certificate.NotAfter.ToUniversalTime());
        if (DateTime.UtcNow < from || DateTime.UtcNow > to)
        {
            throw Fault(Certificate, DateTime.UtcNow > to ? $"expired at {to:u}" : $"is not valid before {from:u}");
        }

        var restrictions = certificate.Extensions.OfType<X509EnhancedKeyUsageExtension>();
        if (restrictions.Any(restriction => restriction.EnhancedKeyUsages[ServerUsage] is null))
        {
            throw Fault(Certificate, "is not a server's certificate: its extended key usage lacks serverAuth");
        }
    }

    private X509Certificate2 WithKey(X509Certificate2 certificate)
    {
        var key = ReadText(Key);
        try
        {
            return X509Certificate2.CreateFromPem(certificate.ExportCertificatePem(), key);
        }
        catch (Exception error) when (error is CryptographicException or ArgumentException)
        {
            throw Fault(Key, !key.Contains("PRIVATE KEY-----") ? "holds no PEM private key"
                : key.Contains("ENCRYPTED") ? "is encrypted; decrypt it with 'openssl pkey'"
                : $"is not the RSA or ECDSA key of the first certificate in {Certificate.Text}");
        }
    }

    private static X509Certificate2Collection ReadCertificates(Setting file)
    {
        var certificates = new X509Certificate2Collection();
        try
        {
            certificates.ImportFromPem(ReadText(file));
        }
        catch (CryptographicException)
        {
            throw Fault(file, "holds a damaged certificate");
        }

        return certificates.Count > 0 ? certificates : throw Fault(file, "holds no PEM certificate");
    }

    private static string ReadText(Setting file)
    {
        if (file.Text.Contains("-----BEGIN"))
        {
            throw new CommandException($"{file.Source} takes the path of a file, not its contents.", ExitCodes.Usage);
        }

        try
        {
            return SmallFile.Read(file.Text);
        }
        catch (IOException error)
        {
            throw Fault(file, error.Message);
        }
    }

    private static CommandException Fault(Setting file, string what) => new($"{file.Source}: {file.Text} {what}.");
}
