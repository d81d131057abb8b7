using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace GosRpc.Client.Connecting;

/// <summary>Reads the private authority and the client certificate that the options name.</summary>
internal static class PemFiles
{
    public static SslClientAuthenticationOptions Load(GosClientOptions options)
    {
        if (options is { KeyFile: not null, CertificateFile: null })
        {
            throw new ArgumentException($"The key {options.KeyFile} needs its certificate file too.");
        }

        return new SslClientAuthenticationOptions
        {
            CertificateChainPolicy = options.CaFile is { } ca ? Read($"the CA file {ca}", () => Trust(ca)) : null,
            ClientCertificateContext = options.CertificateFile is { } certificate
                ? Read(
                    $"the client certificate {certificate} with the key in {options.KeyFile ?? certificate}",
                    () => Identity(certificate, options.KeyFile))
                : null,
        };
    }

    private static X509ChainPolicy Trust(string caFile)
    {
        var policy = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            RevocationMode = X509RevocationMode.NoCheck,
        };
        policy.CustomTrustStore.ImportFromPemFile(caFile);
        return policy.CustomTrustStore.Count > 0
            ? policy
            : throw new CryptographicException("It holds no PEM certificate.");
    }

    private static SslStreamCertificateContext Identity(string certificateFile, string? keyFile)
    {
        var certificate = X509Certificate2.CreateFromPemFile(certificateFile, keyFile);
        if (OperatingSystem.IsWindows())
        {
            // Windows' TLS cannot use a key that exists only in memory.
            using var ephemeral = certificate;
            certificate = X509CertificateLoader.LoadPkcs12(ephemeral.Export(X509ContentType.Pkcs12), null);
        }

        var chain = new X509Certificate2Collection();
        chain.ImportFromPemFile(certificateFile);
        return SslStreamCertificateContext.Create(certificate, chain, offline: true);
    }

    private static T Read<T>(string what, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException or CryptographicException or ArgumentException)
        {
            throw new ArgumentException($"Cannot use {what}: {error.Message}", error);
        }
    }
}
