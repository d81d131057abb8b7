using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;

namespace GosRpc.Testing;

public sealed record ProcessResult(int ExitCode, string Output, string Error);

/// <summary>Linux's signal numbers.</summary>
public enum Signal
{
    Interrupt = 2,
    Kill = 9,
    Terminate = 15,
    Continue = 18,
    Stop = 19,
}

/// <summary>A process started by a test. Disposal kills it.</summary>
public sealed class ChildProcess : IAsyncDisposable
{
    /// <summary>Turns a hang into a failure. No test measures against it.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    private readonly Process _process;
    private readonly Task<string> _error;
    private bool _disposed;

    public ChildProcess(string program, IEnumerable<string> arguments, IDictionary<string, string>? environment = null)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardInputEncoding = new UTF8Encoding(false),
            StandardOutputEncoding = Encoding.UTF8,
            StandardErrorEncoding = Encoding.UTF8,
        };
        foreach (var (name, value) in environment ?? new Dictionary<string, string>())
        {
            start.Environment[name] = value;
        }

        _process = Process.Start(start)!;
        _error = _process.StandardError.ReadToEndAsync();
    }

    public int Id => _process.Id;

    public StreamWriter Input => _process.StandardInput;

    public static async Task<ProcessResult> RunAsync(
        string program, IEnumerable<string> arguments, IDictionary<string, string>? environment = null)
    {
        await using var process = new ChildProcess(program, arguments, environment);
        process.Input.Close();
        return await process.WaitAsync();
    }

    /// <summary>The next line of standard output. Fails with standard error if the process ends first.</summary>
    public async Task<string> ReadLineAsync() =>
        await _process.StandardOutput.ReadLineAsync().WaitAsync(Patience)
        ?? throw new InvalidOperationException($"The process ended: {await _error}");

    /// <summary>Waits for the exit, and returns the output that has not been read yet.</summary>
    public async Task<ProcessResult> WaitAsync()
    {
        var output = await _process.StandardOutput.ReadToEndAsync().WaitAsync(Patience);
        await _process.WaitForExitAsync().WaitAsync(Patience);
        return new ProcessResult(_process.ExitCode, output, await _error);
    }

    public void Send(Signal signal)
    {
        if (SendSignal(Id, (int)signal) != 0)
        {
            throw new InvalidOperationException($"Process {Id} did not take {signal}.");
        }
    }

    public async ValueTask DisposeAsync()
    {
        if (!_disposed)
        {
            _disposed = true;
            _process.Kill(entireProcessTree: true);
            await _process.WaitForExitAsync();
            _process.Dispose();
        }
    }

    [DllImport("libc", EntryPoint = "kill")]
    private static extern int SendSignal(int process, int signal);
}
