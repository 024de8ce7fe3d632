using System.Text;
using DxNode.Engine;
using DxNode.Engine.Commands;
using DxNode.Engine.Connections;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Appliance.Hosting;

/// <summary>Runs a command as <c>dxnode console -c</c> would, from inside the daemon.</summary>
internal sealed class InnerConsole : ITransport
{
    private readonly TaskCompletionSource ended = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly List<string> lines = [];
    private readonly Connection connection;

    private InnerConsole(ClusterNode node, string label) =>
        connection = node.Accept(new Peer(Medium.Batch, label) { Call = node.Settings.Sysop }, this);

    /// <param name="label">Who asks, for the log.</param>
    public static async Task<Outcome> RunAsync(ClusterNode node, string label, string command)
    {
        var console = new InnerConsole(node, label);
        console.connection.Receive(Encoding.UTF8.GetBytes(command + "\n"));
        console.connection.EndInput("done");
        await console.ended.Task;
        return new Outcome(
            [.. console.lines.Select(line => line.TrimStart(UserSession.FailureMark))],
            !console.lines.Exists(line => line.StartsWith(UserSession.FailureMark)));
    }

    public void Wake()
    {
        while (connection.Outbox.TryTake(out var item))
        {
            lines.Add(UserText.Decode(item.Text));
        }

        if (connection.IsClosed)
        {
            ended.TrySetResult();
        }
    }
}
