namespace GosRpc.Cli.Output;

/// <summary>
/// One line on standard error that shows how a long run is going, and is erased on disposal. Short runs, and runs
/// whose standard error is no terminal, show nothing.
/// </summary>
internal sealed class ProgressLine : IDisposable
{
    private const string EraseLine = "\r\e[K";

    private static readonly TimeSpan FirstShownAfter = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(200);

    private readonly Lock _terminal = new();
    private readonly Timer? _timer;
    private readonly string _activity;
    private long _jobs;
    private double _fraction = double.NaN;
    private bool _isShown;
    private bool _isDisposed;

    /// <param name="activity">Such as "Placing".</param>
    /// <param name="isWanted">False where other output, or typing, shares the terminal.</param>
    public ProgressLine(string activity, bool isWanted = true)
    {
        _activity = activity;
        Notices = new NoticeWriter(this);
        if (isWanted && !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb")
        {
            _timer = new Timer(_ => Draw(), null, FirstShownAfter, Interval);
        }
    }

    /// <summary>Standard error, for whole lines that must not run into the progress.</summary>
    public TextWriter Notices { get; }

    /// <summary>Cheap enough to call for every job.</summary>
    public void Report(long jobs, double? fraction = null) => (_jobs, _fraction) = (jobs, fraction ?? double.NaN);

    public void Dispose()
    {
        _timer?.Dispose();
        lock (_terminal)
        {
            _isDisposed = true;
            Print("");
        }
    }

    private void Draw()
    {
        lock (_terminal)
        {
            if (!_isDisposed)
            {
                var share = double.IsNaN(_fraction) ? "" : $" ({Math.Floor(_fraction * 100)}%)";
                Print($"{_activity}: {_jobs:N0} jobs{share}");
                _isShown = true;
            }
        }
    }

    private void Print(string? text)
    {
        lock (_terminal)
        {
            Console.Error.Write(_isShown ? EraseLine + text : text);
            _isShown = false;
        }
    }

    private sealed class NoticeWriter(ProgressLine progress) : TextWriter
    {
        public override System.Text.Encoding Encoding => Console.Error.Encoding;

        public override void Write(char value) => progress.Print($"{value}");

        public override void Write(string? value) => progress.Print(value);

        public override void WriteLine(string? value) => progress.Print(value + NewLine);
    }
}
