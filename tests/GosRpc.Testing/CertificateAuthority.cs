using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace GosRpc.Testing;

/// <summary>The paths of a certificate and of its key.</summary>
public sealed record PemPair(string Certificate, string Key);

/// <summary>A private CA that writes PEM files into a directory of its own. Disposal deletes them.</summary>
public sealed class CertificateAuthority : IDisposable
{
    private const string ServerUsage = "1.3.6.1.5.5.7.3.1";
    private const string ClientUsage = "1.3.6.1.5.5.7.3.2";

    private readonly TempDirectory _directory = new();
    private readonly X509Certificate2 _root;

    public CertificateAuthority()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = NewRequest($"Test CA {Guid.NewGuid():N}", key, isAuthority: true);
        _root = request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-30), DateTimeOffset.UtcNow.AddDays(30));
        CaFile = _directory.Write("ca.pem", _root.ExportCertificatePem());
    }

    public string CaFile { get; }

    /// <summary>A server certificate for localhost and the loopback addresses, or for another host alone.</summary>
    public PemPair IssueServer(string? host = null, bool expired = false)
    {
        var names = new SubjectAlternativeNameBuilder();
        names.AddDnsName(host ?? "localhost");
        if (host is null)
        {
            names.AddIpAddress(IPAddress.Loopback);
            names.AddIpAddress(IPAddress.IPv6Loopback);
        }

        return Issue(host ?? "localhost", ServerUsage, expired, names.Build());
    }

    public PemPair IssueClient(string name = "client", bool expired = false) => Issue(name, ClientUsage, expired);

    public void Dispose()
    {
        _root.Dispose();
        _directory.Dispose();
    }

    private PemPair Issue(string name, string usage, bool expired, X509Extension? names = null)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = NewRequest(name, key, isAuthority: false);
        request.CertificateExtensions.Add(new X509EnhancedKeyUsageExtension([new Oid(usage)], critical: false));
        request.CertificateExtensions.Add(X509AuthorityKeyIdentifierExtension.CreateFromCertificate(
            _root, includeKeyIdentifier: true, includeIssuerAndSerial: false));
        if (names is not null)
        {
            request.CertificateExtensions.Add(names);
        }

        var now = DateTimeOffset.UtcNow;
        using var certificate = request.Create(
            _root, now.AddDays(-2), now.AddDays(expired ? -1 : 1), RandomNumberGenerator.GetBytes(8));
        return new PemPair(
            _directory.Write($"{certificate.SerialNumber}.pem", certificate.ExportCertificatePem()),
            _directory.Write($"{certificate.SerialNumber}.key", key.ExportPkcs8PrivateKeyPem()));
    }

    private static CertificateRequest NewRequest(string name, ECDsa key, bool isAuthority)
    {
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        var usage = isAuthority ? X509KeyUsageFlags.KeyCertSign : X509KeyUsageFlags.DigitalSignature;
        request.CertificateExtensions.Add(new X509BasicConstraintsExtension(isAuthority, false, 0, critical: true));
        request.CertificateExtensions.Add(new X509KeyUsageExtension(usage, critical: true));
        request.CertificateExtensions.Add(new X509SubjectKeyIdentifierExtension(request.PublicKey, critical: false));
        return request;
    }
}
