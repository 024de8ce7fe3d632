namespace DxNode.Tests.Support;

/// <summary>Finds files of the checkout, and the captures that may lie beside it.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot();

    /// <summary>The path of a capture from a real peer. Skips the test in a clone that has none.</summary>
    public static string Capture(string name) => Beside($"captures/{name}");

    /// <summary>The path of some material from elsewhere. Skips the test in a clone that has none.</summary>
    public static string Beside(string name)
    {
        var path = Path.GetFullPath(Path.Combine(Root, "..", "shared", name));
        if (!File.Exists(path))
        {
            Assert.Inconclusive($"{name} is not beside this checkout.");
        }

        return path;
    }

    private static string FindRoot()
    {
        var directory = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(directory.FullName, "Appliance.sln")))
        {
            directory = directory.Parent ?? throw new DirectoryNotFoundException("The tests run only inside a checkout.");
        }

        return directory.FullName;
    }
}
