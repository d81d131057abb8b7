namespace GosRpc.Testing;

/// <summary>Finds files of the checkout that the tests were built in.</summary>
public static class Repository
{
    public static string Root { get; } = FindRoot();

    /// <summary>The gos command, built in the same configuration as the tests.</summary>
    public static string Gos { get; } = Program("src/GosRpc.Cli", "gos");

    public static string PathOf(string relativePath) => Path.Combine(Root, relativePath);

    /// <summary>A project's executable, built in the same configuration as the tests.</summary>
    public static string Program(string project, string name)
    {
        var framework = new DirectoryInfo(AppContext.BaseDirectory);
        return Path.Combine(Root, project, "bin", framework.Parent!.Name, framework.Name, name);
    }

    private static string FindRoot()
    {
        var directory = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(directory.FullName, "GosRpc.sln")))
        {
            directory = directory.Parent ?? throw new InvalidOperationException("GosRpc.sln is not above the tests.");
        }

        return directory.FullName;
    }
}
