using System.Globalization;

namespace GosRpc.Cli.Input;

/// <summary>The jobs of one file or pipe.</summary>
internal sealed class JobSource(string path, TextWriter notices) : IDisposable
{
    private readonly Stream stream = path == "-" ? Console.OpenStandardInput()
        : File.Exists(path) ? File.OpenRead(path) : throw new CommandException($"{path}: no such file.");

    public string Name { get; } = path == "-" ? "standard input" : path;

    public TickScale Scale { get; } = TickScale.Default;

    public bool IsLive => !stream.CanSeek;

    public double? FractionRead => IsLive ? null : (double)stream.Position / Math.Max(1, stream.Length);

    public IEnumerable<JobRow> Read()
    {
        using var reader = new StreamReader(stream, leaveOpen: true);
        var header = (reader.ReadLine() ?? "").Split(',');
        for (var line = 2L; reader.ReadLine()?.Split(',') is { } fields; line++)
        {
            string? Field(string name) => fields.ElementAtOrDefault(Array.IndexOf(header, name));
            long Ticks(string name, string? text) =>
                decimal.TryParse(text, CultureInfo.InvariantCulture, out var units)
                && Scale.TryToTicks(units, out var ticks)
                    ? ticks
                    : throw new CommandException($"{Name}, line {line}, column {name}: not a time.");

            yield return new JobRow(
                Field("id") ?? $"{line - 1}",
                Field("id") is null,
                Ticks("duration", Field("duration")),
                Field("grade") is { } grade ? int.Parse(grade, CultureInfo.InvariantCulture) : int.MaxValue,
                Ticks("arrival", Field("arrival") ?? "0"),
                line);
        }

        notices.Flush();
    }

    public void Dispose() => stream.Dispose();
}
