namespace GosRpc.Benchmarks.Measuring;

/// <summary>The figures that the project holds itself to, gathered from the sections that ran.</summary>
internal static class Targets
{
    private static readonly List<string[]> Rows = [];

    public static void AtLeast(string measure, Series figure, double? must, double? aim = null) =>
        Add(measure, figure, "≥", must, aim, limit => figure.Median >= limit);

    public static void AtMost(string measure, Series figure, double? must, double? aim = null) =>
        Add(measure, figure, "≤", must, aim, limit => figure.Median <= limit);

    public static void Print() => Markdown.PrintTable(["Measure", "Result", "Must", "Aim"], Rows);

    private static void Add(
        string measure, Series figure, string sign, double? must, double? aim, Func<double, bool> meets)
    {
        Rows.Add([measure, $"{figure}", Verdict(must), Verdict(aim)]);

        string Verdict(double? limit) =>
            limit is null ? "" : $"{sign} {limit}: {(meets(limit.Value) ? "met" : "**missed**")}";
    }
}
