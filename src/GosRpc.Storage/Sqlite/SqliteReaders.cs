using System.Data.Common;
using System.Threading.Channels;
using Microsoft.Data.Sqlite;

namespace GosRpc.Storage.Sqlite;

/// <summary>A few connections for queries. In WAL mode they and the writer never wait for each other.</summary>
internal sealed class SqliteReaders : IAsyncDisposable
{
    // A query blocks its thread, so few run at once.
    private const int Connections = 2;

    private readonly Channel<SqliteConnection> _idle = Channel.CreateUnbounded<SqliteConnection>();

    public SqliteReaders(DataDirectory directory)
    {
        for (var opened = 0; opened < Connections; opened++)
        {
            _idle.Writer.TryWrite(directory.Connect());
        }
    }

    public async Task<T> ReadAsync<T>(Func<DbConnection, Task<T>> read)
    {
        var connection = await _idle.Reader.ReadAsync();
        try
        {
            // The caller may be on a thread that serves sockets.
            return await Task.Run(() => read(connection));
        }
        finally
        {
            _idle.Writer.TryWrite(connection);
        }
    }

    public async ValueTask DisposeAsync()
    {
        for (var closed = 0; closed < Connections; closed++)
        {
            await (await _idle.Reader.ReadAsync()).DisposeAsync();
        }

        _idle.Writer.Complete();
    }
}
