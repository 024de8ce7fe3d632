namespace DxNode.Engine.Tests.Harness;

/// <summary>Gives each test a world of its own, with a node that is made when it is first used.</summary>
public abstract class NodeTest : IDisposable
{
    private Func<NodeSettings, NodeSettings>? configure;

    internal World World { get; } = new();

    internal TestNode Node => field ??= World.AddNode(configure: configure);

    /// <summary>G4AAA, logged in by telnet.</summary>
    internal Client User => field ??= Node.LogIn("G4AAA");

    public void Dispose()
    {
        World.Dispose();
        GC.SuppressFinalize(this);
    }

    internal void Configure(Func<NodeSettings, NodeSettings> change) => configure = change;

    internal void Limit(Limits limits) => Configure(settings => settings with { Limits = limits });
}
