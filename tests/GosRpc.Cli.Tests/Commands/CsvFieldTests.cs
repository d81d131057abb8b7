using GosRpc.Cli.Output;

namespace GosRpc.Cli.Tests.Commands;

public sealed class CsvFieldTests
{
    [Theory]
    [InlineData("build-1", "build-1")]
    [InlineData("-17", "-17")]
    [InlineData("-1+2", "'-1+2")]
    [InlineData("+1", "'+1")]
    [InlineData("@SUM(A1)", "'@SUM(A1)")]
    [InlineData("＝1", "'＝1")]
    [InlineData(" \t=1", "\"' \t=1\"")]
    [InlineData("a;=1", "\"a;=1\"")]
    [InlineData("=A(\"b\")", "\"'=A(\"\"b\"\")\"")]
    [InlineData("two\nlines", "\"two\nlines\"")]
    [InlineData("back\rover\n", "\"back\\u000dover\n\"")]
    [InlineData("🙂\t🙂", "\"🙂\t🙂\"")]
    public void Text_stays_text(string text, string field) => Assert.Equal(field, CsvField.Of(text));
}
