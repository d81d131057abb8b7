using System.Diagnostics.Metrics;
using System.Net;
using System.Net.Security;
using System.Security.Cryptography.X509Certificates;
using GosRpc.Cli.Serving.Access;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Https;
using Microsoft.Extensions.DependencyInjection;

namespace GosRpc.Cli.Serving.Listening;

/// <summary>The handshake of the gRPC port.</summary>
internal sealed class ServerTls(TlsFiles files)
{
    private readonly SslStreamCertificateContext _identity = files.LoadIdentity();
    private readonly X509ChainPolicy? _clientPolicy = files.LoadClientPolicy();

    public void ReportExpiry(Meter meter)
    {
        var expiry = new DateTimeOffset(_identity.TargetCertificate.NotAfter).ToUnixTimeSeconds();
        meter.CreateObservableGauge(
            "gos.certificate.expiry", () => expiry, "s", "The Unix time at which the server's certificate expires.");
    }

    public void Secure(ListenOptions listener)
    {
        var refusals = listener.ApplicationServices.GetRequiredService<RefusalLog>();
        listener.UseHttps(new TlsHandshakeCallbackOptions
        {
            OnConnection = handshake => ValueTask.FromResult(OptionsFor(handshake.Connection.RemoteEndPoint, refusals)),
        });
    }

    private SslServerAuthenticationOptions OptionsFor(EndPoint? peer, RefusalLog refusals)
    {
        var options = new SslServerAuthenticationOptions { ServerCertificateContext = _identity };
        if (_clientPolicy is not null)
        {
            options.ClientCertificateRequired = true;
            options.CertificateChainPolicy = _clientPolicy.Clone();
            options.RemoteCertificateValidationCallback = (_, certificate, chain, errors) =>
            {
                if (errors != SslPolicyErrors.None)
                {
                    var faults = string.Join(", ", chain?.ChainStatus.Select(fault => fault.Status) ?? []);
                    var detail = certificate is null ? "it sent no certificate" : $"its certificate fails: {faults}";
                    refusals.Add(Refusal.Certificate, (peer as IPEndPoint)?.Address, detail);
                }

                return errors == SslPolicyErrors.None;
            };
        }

        return options;
    }
}
