namespace DxNode.Appliance.Hosting;

/// <summary>Spells a run of this program so that it can be pasted into a shell.</summary>
internal static class ShellCommand
{
    private const string Name = "dxnode";

    public static string For(params string[] arguments) =>
        Spell(Environment.ProcessPath ?? Name, Environment.GetEnvironmentVariable("PATH") ?? "", arguments);

    /// <param name="process">The running executable, with its links resolved.</param>
    internal static string Spell(string process, string searchPath, params string[] arguments)
    {
        var found = searchPath.Split(':').Select(directory => Path.Combine(directory, Name)).FirstOrDefault(File.Exists);
        var target = found is null ? null : File.ResolveLinkTarget(found, returnFinalTarget: true)?.FullName ?? found;
        string[] program = target == process ? [Name]
            : Path.GetFileName(process) == "dotnet" ? [process, Path.Combine(AppContext.BaseDirectory, $"{Name}.dll")]
            : [process];
        return string.Join(' ', program.Concat(arguments).Select(Quote));
    }

    private static string Quote(string word) => word.All(letter => char.IsLetterOrDigit(letter) || "/._-+".Contains(letter))
        ? word
        : $"'{word.Replace("'", @"'\''")}'";
}
