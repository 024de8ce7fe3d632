using System.ComponentModel;
using System.Diagnostics;
using System.Text;
using DxNode.Engine.Connections;
using DxNode.Engine.Network.Partners;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Links;

/// <summary>
/// Carries a connection over the input and output of a sysop's program. Its error output goes to the node's own.
/// </summary>
internal sealed class ProgramTransport : ITransport, IDisposable
{
    private static readonly TimeSpan LingerTime = TimeSpan.FromSeconds(2);

    private readonly TaskCompletionSource ended = new();
    private readonly Process process;
    private readonly byte[] lineEnding;
    private readonly LoopTimer linger;
    private TaskCompletionSource changed = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <exception cref="RefusalException">The program cannot be started.</exception>
    public ProgramTransport(ProgramTarget target, string directory, EventLoop loop, Func<Peer, ITransport, Connection> connect)
    {
        var path = target.Path.Contains('/') ? Path.GetFullPath(target.Path, directory) : target.Path;
        try
        {
            process = Process.Start(new ProcessStartInfo(path, target.Arguments)
            {
                WorkingDirectory = directory,
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
            })!;
        }
        catch (Win32Exception fault)
        {
            throw new RefusalException(
                $"it cannot be run: {new Win32Exception(fault.NativeErrorCode).Message.ToLowerInvariant()}");
        }

        lineEnding = Encoding.ASCII.GetBytes(target.LineEnding);
        linger = loop.CreateTimer(Dispose);
        Connection = connect(new Peer(Medium.Telnet, target.ToString()), this);
        var (input, output) = (process.StandardInput.BaseStream, process.StandardOutput.BaseStream);
        loop.Spawn(() => CarryAsync(SendAsync(input)));
        loop.Spawn(() => CarryAsync(ReceiveAsync(output)));
    }

    public Connection Connection { get; }

    public Task Ended => ended.Task;

    public void Wake()
    {
        (var waiting, changed) = (changed, new(TaskCreationOptions.RunContinuationsAsynchronously));
        waiting.SetResult();
        if (Connection.IsClosed && !linger.IsRunning && !Ended.IsCompleted)
        {
            linger.Start(LingerTime);
        }
    }

    /// <summary>Ends the program, if the end of its input has not.</summary>
    public void Dispose()
    {
        if (ended.TrySetResult())
        {
            linger.Stop();
            process.Kill(entireProcessTree: true);
            process.Dispose();
        }
    }

    private async Task CarryAsync(Task direction)
    {
        try
        {
            await direction;
        }
        catch (Exception fault) when (fault is IOException or ObjectDisposedException)
        {
            Connection.Lose("the program has ended");
        }
    }

    private async Task SendAsync(Stream input)
    {
        await using (input)
        {
            while (!Connection.IsClosed || !Connection.Outbox.IsEmpty)
            {
                if (Connection.Outbox.TryTake(out var item))
                {
                    await input.WriteAsync(item.EndsLine ? (byte[])[.. item.Text, .. lineEnding] : item.Text);
                }
                else
                {
                    await changed.Task;
                }
            }
        }
    }

    private async Task ReceiveAsync(Stream output)
    {
        await using (output)
        {
            var buffer = new byte[4096];
            while (await output.ReadAsync(buffer) is > 0 and var count)
            {
                Connection.Receive(buffer.AsSpan(0, count));
                await Task.Yield();
                while (!Connection.WantsInput)
                {
                    await changed.Task;
                }
            }
        }

        Connection.Lose("the program has ended");
    }
}
