using System.Net.Sockets;
using System.Text;
using DxNode.Engine.Scheduling;

namespace DxNode.Appliance.Hosting;

/// <summary>Tells systemd how the node is doing (sd_notify(3)). Started by anything else, it does nothing.</summary>
internal sealed class ServiceManager
{
    private readonly string? address;
    private readonly TimeSpan? watchdogTime;
    private string? told;

    /// <param name="environment">Looks a variable up.</param>
    public ServiceManager(Func<string, string?> environment)
    {
        address = environment("NOTIFY_SOCKET") switch
        {
            ['@', .. var name] => '\0' + name,
            ['/', ..] path => path,
            _ => null,
        };
        var isOurs = environment("WATCHDOG_PID") is not { } process || process == $"{Environment.ProcessId}";
        watchdogTime = address is not null && isOurs && long.TryParse(environment("WATCHDOG_USEC"), out var time) && time > 0
            ? TimeSpan.FromMicroseconds(time)
            : null;
    }

    public void Ready(string status) => Send($"READY=1\nWATCHDOG=1\nSTATUS={told = status}");

    public void Stopping() => Send("STOPPING=1");

    /// <summary>Feeds the watchdog from a timer of the loop, so that a node whose loop hangs is started anew.</summary>
    /// <param name="status">For systemctl status. A disk that hangs is told there, since no new start would mend it.</param>
    public void FeedWatchdog(EventLoop loop, Func<string> status)
    {
        if (watchdogTime is { } time)
        {
            loop.Spawn(async () =>
            {
                while (true)
                {
                    await loop.Delay(time / 3);
                    Send("WATCHDOG=1");
                    if (status() is var now && now != told)
                    {
                        Send($"STATUS={told = now}");
                    }
                }
            });
        }
    }

    private void Send(string state)
    {
        if (address is null)
        {
            return;
        }

        try
        {
            using var socket = new Socket(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified) { SendTimeout = 1000 };
            socket.SendTo(Encoding.UTF8.GetBytes(state), new UnixDomainSocketEndPoint(address));
        }
        catch (Exception fault) when (fault is SocketException or ArgumentException)
        {
            // systemd is being replaced, most likely. The watchdog allows for two lost messages.
        }
    }
}
