using DxNode.Engine.Text;

namespace DxNode.Engine.Import.Target;

/// <summary>The tables of <c>dxnode.toml</c> that the old program's settings amount to.</summary>
internal sealed class ConfigurationDraft(string source)
{
    private const string FileName = "dxnode.toml";

    private readonly List<string> lines = [$"# Written by dxnode import from {source}. See docs/configuration.md."];

    /// <param name="keys">A key without a value is left out. One that starts with # becomes a comment.</param>
    public void Add(string header, params (string Key, object? Value)[] keys)
    {
        var given = keys.Where(key => key.Value is not null).Select(key => $"{key.Key} = {Format(key.Value!)}").ToList();
        lines.AddRange(given.Count > 0 ? ["", header, .. given] : []);
    }

    /// <summary>Becomes the configuration if there is none; the sysop's own is never touched.</summary>
    /// <param name="existing">The configuration file in use, if any.</param>
    public void Save(Destination destination, string? existing)
    {
        var isOurs = existing is null
            || (existing == destination.Settings.DataFile(FileName) && destination.HasWritten(FileName));
        var name = isOurs ? FileName : FileName + ".imported";
        var path = destination.Settings.DataFile(name);
        destination.MergeFile(name, lines);
        if (!destination.IsDryRun && File.Exists(path) && !OperatingSystem.IsWindows())
        {
            // It may hold the partners' passwords.
            File.SetUnixFileMode(path, File.GetUnixFileMode(path) & ~UnixFileMode.OtherRead);
        }

        destination.Report.Advise(isOurs
            ? $"Read {path}, and add a [[port]] for each TNC that it lacks."
            : $"{existing} is left as it is. Copy the tables that you want, above all each [[link]], from {path}.");
    }

    private static string Format(object value) => value switch
    {
        string text => $"\"{UserText.Clean(text).Replace("\\", "\\\\").Replace("\"", "\\\"")}\"",
        bool flag => flag ? "true" : "false",
        System.Collections.IEnumerable items => $"[{string.Join(", ", items.Cast<object>().Select(Format))}]",
        _ => $"{value}",
    };
}
