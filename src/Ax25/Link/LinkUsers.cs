using DxNode.Ax25.Frames;
using DxNode.Ax25.Streams;

namespace DxNode.Ax25.Link;

/// <summary>The contents of an I frame, and who gave them.</summary>
internal sealed record Payload(IStreamUser User, byte Pid, ReadOnlyMemory<byte> Data);

/// <summary>The protocols that share a link, by PID. They send in turn, and data for any other PID is dropped.</summary>
internal sealed class LinkUsers
{
    private readonly Reassembler segments = new();

    // Replaced and never changed, since a user may attach or detach another while it is being called.
    private (byte Pid, IStreamUser User)[] users = [];
    private int turn;
    private int bulkTurn;

    public bool Busy => Array.Exists(users, entry => !entry.User.CanReceive);

    public Urgency Waiting =>
        users.Aggregate(Urgency.None, (all, entry) => all | ((entry.User as IRationedSender)?.Waiting ?? Urgency.Reply));

    public int Shares => users.Sum(entry =>
        entry.User is IRationedSender sender && (sender.Waiting & Urgency.Rationed) != 0 ? sender.Shares : 0);

    public IStreamUser? Find(byte pid) => Array.Find(users, entry => entry.Pid == pid).User;

    public void Attach(byte pid, IStreamUser user) => users = [.. users.Where(entry => entry.Pid != pid), (pid, user)];

    public void Detach(byte pid) => users = [.. users.Where(entry => entry.Pid != pid)];

    /// <summary>Opens a burst of bulk to the next user that has some, and returns that user.</summary>
    public IRationedSender? Allow(int bytes)
    {
        for (var i = 0; i < users.Length; i++)
        {
            bulkTurn = (bulkTurn + 1) % users.Length;
            if (users[bulkTurn].User is IRationedSender sender && (sender.Waiting & Urgency.Rationed) != 0)
            {
                sender.Allow(bytes);
                return sender;
            }
        }

        return null;
    }

    public Payload? Pull(int size)
    {
        var users = this.users;
        for (var i = 0; i < users.Length; i++)
        {
            turn = (turn + 1) % users.Length;
            if (users[turn].User.Pull(size) is { IsEmpty: false } data)
            {
                return new Payload(users[turn].User, users[turn].Pid, data);
            }
        }

        return null;
    }

    public void Deliver(Frame frame)
    {
        if (frame.Pid != Pid.Segment)
        {
            Find(frame.Pid)?.OnReceived(frame.Info.Span);
        }
        else if (segments.Add(frame.Info.Span) is var (pid, data))
        {
            Find(pid)?.OnReceived(data);
        }
    }

    public void OnAcknowledged(Payload payload)
    {
        if (Find(payload.Pid) == payload.User)
        {
            payload.User.OnAcknowledged(payload.Data.Length);
        }
    }

    public void OnConnected() => Array.ForEach(users, entry => entry.User.OnConnected());

    public IStreamUser[] DetachAll()
    {
        var detached = Array.ConvertAll(users, entry => entry.User);
        users = [];
        return detached;
    }
}
