using System.Runtime.InteropServices;
using System.Text;

namespace GosRpc.Cli.Output;

/// <summary>Standard output as a stream whose failures end the command: a full disk, or a closed pipe.</summary>
internal sealed class StandardOutput : Stream
{
    private const int Descriptor = 1;
    private const int BufferCharacters = 32 * 1024;

    private readonly Stream _console = Console.OpenStandardOutput();

    private StandardOutput()
    {
    }

    /// <summary>Whether it is neither a terminal nor a pipe, whose reader may write to the terminal.</summary>
    public static bool IsFile => Console.IsOutputRedirected
        && (OperatingSystem.IsWindows() || Seek(Descriptor, 0, (int)SeekOrigin.Current) >= 0);

    public override bool CanRead => false;

    public override bool CanSeek => false;

    public override bool CanWrite => true;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    /// <summary>A buffered writer of UTF-8 with line feeds, whatever the locale. Disposal flushes it.</summary>
    public static TextWriter Open() =>
        new StreamWriter(new StandardOutput(), new UTF8Encoding(false), BufferCharacters) { NewLine = "\n" };

    /// <summary>.NET ignores SIGPIPE and swallows EPIPE, so without this <c>gos watch | head</c> never ends.</summary>
    public static void ThrowIfReaderLeft()
    {
        const short Writable = 0x4, Error = 0x8, HungUp = 0x10;
        var request = new PollRequest { Descriptor = Descriptor, Events = Writable };
        if (!OperatingSystem.IsWindows() && Poll(ref request, 1, 0) > 0 && (request.Seen & (Error | HungUp)) != 0)
        {
            throw new CommandException("", ExitCodes.ClosedPipe);
        }
    }

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        ThrowIfReaderLeft();
        try
        {
            _console.Write(buffer);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new CommandException($"cannot write to standard output: {error.GetBaseException().Message}");
        }
    }

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override void Flush() => _console.Flush();

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    [DllImport("libc", EntryPoint = "lseek")]
    private static extern nint Seek(int descriptor, nint offset, int origin);

    [DllImport("libc", EntryPoint = "poll")]
    private static extern int Poll(ref PollRequest request, nuint count, int milliseconds);

    [StructLayout(LayoutKind.Sequential)]
    private struct PollRequest
    {
        public int Descriptor;
        public short Events;
        public short Seen;
    }
}
