using System.Net.Sockets;
using DxNode.Appliance.Console;
using DxNode.Appliance.Hosting;
using DxNode.Engine.Modules;
using Microsoft.Win32.SafeHandles;

namespace DxNode.Appliance.Offline;

/// <summary>
/// Settles whether the node or the offline responder has the telnet ports. Whoever holds a lock has them, and the responder
/// leaves when the node knocks on its socket. So either may be started at any time, by systemd or by hand.
/// </summary>
internal sealed class TelnetPortLock(string directory) : IModule<Configuration>, IDisposable
{
    public const string ResponderSocket = "offline.sock";

    private const int MostKnocks = 250;
    private static readonly TimeSpan KnockInterval = TimeSpan.FromMilliseconds(20);

    private SafeFileHandle? held;

    /// <summary>Whether another process has the lock.</summary>
    public bool IsTaken => File.Exists(LockPath) && !TryTake();

    private string LockPath => Path.Combine(directory, "telnet.lock");

    public bool TryTake()
    {
        try
        {
            held ??= File.OpenHandle(LockPath, FileMode.OpenOrCreate, FileAccess.Read, FileShare.None);
            return true;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            // Where there can be no lock, the ports themselves decide.
            return fault.HResult != DataDirectory.Locked;
        }
    }

    /// <summary>Takes the lock for the node. If the responder will not go, the listeners report their ports as taken.</summary>
    public Task StartAsync()
    {
        for (var knocks = 0; knocks < MostKnocks && !TryTake(); knocks++)
        {
            try
            {
                using var socket = ConsoleSocket.Create();
                socket.Blocking = false;
                ConsoleSocket.Reach(Path.Combine(directory, ResponderSocket), socket.Connect);
            }
            catch (SocketException)
            {
                // It does not listen yet, or no longer.
            }

            Thread.Sleep(KnockInterval);
        }

        return Task.CompletedTask;
    }

    public IEnumerable<EditedFile> Files(Configuration settings, Action<string> warn) =>
    [
        new(() => OfflineResponder.ReadText(settings.Node.DataDirectory) is null
            ? "There is no offline text"
            : "The offline text is sound"),
    ];

    public void Dispose() => held?.Dispose();
}
