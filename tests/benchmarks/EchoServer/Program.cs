// Two baselines: a stock gRPC server that schedules nothing, and a bare TCP echo. Prints the address of each.
using System.Net;
using System.Net.Sockets;
using GosRpc.Benchmarks;
using Microsoft.AspNetCore.Server.Kestrel.Core;

var builder = WebApplication.CreateBuilder();
builder.Logging.ClearProviders();
builder.WebHost.ConfigureKestrel(kestrel =>
    kestrel.Listen(IPAddress.Loopback, 0, endpoint => endpoint.Protocols = HttpProtocols.Http2));
builder.Services.AddGrpc();
var app = builder.Build();
app.MapGrpcService<EchoService>();
await app.StartAsync();

using var listener = new TcpListener(IPAddress.Loopback, 0);
listener.Start();
new Thread(EchoBytes) { IsBackground = true }.Start();

Console.WriteLine(app.Urls.Single());
Console.WriteLine(listener.LocalEndpoint);
await app.WaitForShutdownAsync();

void EchoBytes()
{
    var buffer = new byte[1024];
    while (true)
    {
        using var socket = listener.AcceptSocket();
        socket.NoDelay = true;
        while (socket.Receive(buffer) is var length and > 0)
        {
            socket.Send(buffer, length, SocketFlags.None);
        }
    }
}
