using DxNode.Appliance.Cli;
using DxNode.Engine.Tests.Harness;

namespace DxNode.Appliance.Tests.Import;

/// <summary>An old program's directory, and a node that is stopped while the command imports it.</summary>
public abstract class ImportTest(string program) : IDisposable
{
    // Mail and spots are aged by the real clock in the command, so the node's starts from it.
    internal World World { get; } = new(DateTime.UtcNow);

    internal ScratchDirectory Old { get; } = new();

    internal TestNode Node => field ??= World.AddNode();

    public void Dispose()
    {
        World.Dispose();
        Old.Dispose();
        GC.SuppressFinalize(this);
    }

    internal static string Run(int status, params string[] arguments)
    {
        using var output = new StringWriter();
        Assert.AreEqual(status, CommandLine.Run(arguments, output, output), output.ToString());
        return output.ToString();
    }

    internal string Import(params string[] options)
    {
        var output = "";
        Node.Restart(() => output = Run(0, ["import", program, Old.Path, "--data", Node.Files.Path, .. options]));
        return output;
    }

    internal string Imported(string name) => File.ReadAllText(Node.Files.File(name));
}
