using System.Net;
using System.Net.Sockets;

namespace GosRpc.Testing;

public static class Loopback
{
    /// <summary>For programs that cannot pick a port themselves and report it.</summary>
    public static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }
}
